"""Vega, Vega-Lite and Vega-Embed as one script, to be written into the page."""

import os
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import vl_convert


@cache
def vega_scripts() -> str:
    """Bundling takes longer than the rest of a report, so the user's cache keeps the result."""
    with suppress(OSError, RuntimeError, UnicodeError):
        return _kept().read_text(encoding="utf-8")
    scripts = vl_convert.javascript_bundle()  # type: ignore[call-arg]
    with suppress(OSError, RuntimeError):  # with no home to write to, bundle every time
        _kept().parent.mkdir(parents=True, exist_ok=True)
        draft = _kept().with_suffix(f".{os.getpid()}")
        draft.write_text(scripts, encoding="utf-8")
        draft.replace(_kept())
    return scripts


def _kept() -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return folder / "lifeyears" / f"vega-{version('vl-convert-python')}.js"
