"""A line for each finished step, in place of Dagster's debug log."""

import logging
import sys

import dagster as dg


class _StepLines(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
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
            print(
                f"  {event.asset_key.to_user_string():<44} {outcome}", file=sys.stderr, flush=True
            )


@dg.logger
def progress_logger(_: dg.InitLoggerContext) -> logging.Logger:
    logger = logging.Logger("progress", logging.DEBUG)
    logger.addHandler(_StepLines())
    return logger
