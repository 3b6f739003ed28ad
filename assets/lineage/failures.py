"""Whatever stops an asset, as a Dagster failure that says why in a sentence."""

from collections.abc import Iterator
from contextlib import contextmanager

import dagster as dg

from lifeyears.assets.engine.building import InputChangedError, NotReadyError
from lifeyears.assets.publishing.gates import CheckError
from lifeyears.assets.publishing.old_database import HeldError
from lifeyears.problems import InputError, StepError

# Labels in a failure's metadata, by which the command line tells the kinds apart.
BAD_INPUT, NOT_READY = "problems", "not_ready"

_NO_ROOM = ("No space left", "disk is full", "quota exceeded", "File too large")


@contextmanager
def failures_explained(key: dg.AssetKey, subject: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems = [f"{subject}: {each}" if subject else each for each in error.problems]
        raise dg.Failure("\n".join(problems), {BAD_INPUT: problems}) from None
    except NotReadyError as error:
        raise dg.Failure(str(error), {NOT_READY: True}) from None
    except (CheckError, HeldError, InputChangedError, StepError) as error:
        raise dg.Failure(str(error)) from None
    except Exception as error:
        raise dg.Failure(f"{key.to_user_string()} failed: {cause_of(error)}") from error


def cause_of(error: BaseException) -> str:
    """An unexpected error in one line. The run's page keeps its traceback."""
    line = str(error).strip().partition("\n")[0]
    if any(sign in str(error) for sign in _NO_ROOM):
        return f"the disk is full ({line}). Make room, and run again."
    if "disk I/O error" in line:  # All that SQLite says, when the run history cannot grow.
        return f"the disk is full or failing ({line}). Make room, and run again."
    return f"{type(error).__name__}: {line}"
