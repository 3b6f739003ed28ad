"""A line for each finished step, in place of Dagster's debug log."""

import logging
import sys
from collections.abc import Callable

import dagster as dg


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
            outcome = "unchanged" if was_reused else f"{record.created - self.started:.1f} s"
            line = f"  {event.asset_key.to_user_string():<44} {outcome}"
            self.show(line, file=sys.stderr, flush=True)


@dg.logger(config_schema={"is_remote": dg.Field(bool, default_value=False)})
def progress_logger(context: dg.InitLoggerContext) -> logging.Logger:
    """Prints a line for each finished step."""
    show: Callable[..., None] = print
    if context.logger_config["is_remote"]:
        import distributed

        show = distributed.print  # Reaches the terminal that started the run.
    logger = logging.Logger("progress", logging.DEBUG)
    logger.addHandler(_StepLines(show))
    return logger
