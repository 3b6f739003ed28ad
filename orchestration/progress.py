"""A bar for the whole run, or a line for each finished step, in place of Dagster's debug log."""

import logging
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import dagster as dg
from rich.progress import MofNCompleteColumn, TimeElapsedColumn
from sqlalchemy.exc import OperationalError

from lifeyears.terminal import progress_bar

_LOOK_EVERY_SECONDS = 0.5


@contextmanager
def bar_of_steps(instance: dg.DagsterInstance, tags: dict[str, str], total: int) -> Iterator[None]:
    """Follows the run with these tags in the history, where every executor's steps report."""
    bar, is_over = progress_bar(MofNCompleteColumn(), TimeElapsedColumn()), threading.Event()
    task = bar.add_task("", total=total)
    kinds = {dg.DagsterEventType.STEP_START, dg.DagsterEventType.STEP_SUCCESS}

    def follow() -> None:
        cursor = None
        while not is_over.wait(_LOOK_EVERY_SECONDS):
            with suppress(OperationalError):  # The history is busy.
                for run in instance.get_run_records(dg.RunsFilter(tags=tags), limit=1):
                    news = instance.get_records_for_run(run.dagster_run.run_id, cursor, kinds)
                    cursor = news.cursor
                    for entry in (record.event_log_entry for record in news.records):
                        is_done = entry.dagster_event_type == dg.DagsterEventType.STEP_SUCCESS
                        step = str(entry.step_key).partition("__")[2].replace("__", " ")
                        bar.update(task, advance=is_done, description=step)

    if bar.disable:
        yield
        return
    follower = threading.Thread(target=follow, daemon=True)
    with bar:
        follower.start()
        try:
            yield
        finally:
            is_over.set()
            follower.join()


class _StepLines(logging.Handler):
    def __init__(self, show: Callable[..., None]) -> None:
        super().__init__()
        self.show = show
        self.started = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "dagster_event", None)
        if event is None:
            return
        if event.is_step_start:
            self.started = record.created
        elif event.is_step_materialization:
            metadata = event.step_materialization_data.materialization.metadata
            was_reused = "rebuilt" in metadata and not metadata["rebuilt"].value
            # A step may have been built before its asset's turn came.
            built_in = metadata.get("seconds")
            seconds = built_in.value if built_in else record.created - self.started
            outcome = "unchanged" if was_reused else f"{seconds:.1f} s"
            line = f"  {event.asset_key.to_user_string():<44} {outcome}"
            self.show(line, file=sys.stderr, flush=True)


@dg.logger(config_schema={"lists_steps": bool, "is_remote": bool})
def progress_logger(context: dg.InitLoggerContext) -> logging.Logger:
    """Prints a line for each finished step, or nothing."""
    show: Callable[..., None] = print
    if context.logger_config["is_remote"]:
        import distributed

        show = distributed.print  # Reaches the terminal that started the run.
    logger = logging.Logger("progress", logging.DEBUG)
    lists_steps = context.logger_config["lists_steps"]
    logger.addHandler(_StepLines(show) if lists_steps else logging.NullHandler())
    return logger
