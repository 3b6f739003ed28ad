"""One HTTP request, streamed to a file: timed out, retried, and revalidated."""

import sys
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

import httpx
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn, TransferSpeedColumn
from tenacity import RetryCallState, Retrying, wait_exponential

from lifeyears.problems import InputError

ATTEMPTS = 5
# The World Bank can take over half a minute to start a reply that it has not cached.
TIMEOUT = httpx.Timeout(60, connect=15)
BACK_OFF = wait_exponential(multiplier=0.5)
_LONGEST_WAIT = 60
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


def client_for(address: str) -> httpx.Client:
    return httpx.Client(
        timeout=TIMEOUT,
        follow_redirects=True,
        headers={"User-Agent": f"lifeyears/{version('lifeyears')}"},
        # A proxy cannot reach a mirror on this machine.
        trust_env=urlsplit(address).hostname not in ("127.0.0.1", "localhost", "::1"),
    )


def transfer(
    client: httpx.Client, address: str, target: Path, conditions: Mapping[str, str], label: str
) -> dict[str, str] | None:
    """Save a reply, and return the `conditions` for asking again; or None if it is unchanged."""
    retrying = Retrying(retry=_is_worth_retrying, wait=_pause, reraise=True)
    try:
        return retrying(_stream, client, address, target, conditions, label)
    except httpx.HTTPStatusError as error:
        reply = error.response
        raise InputError(f"the server said {reply.status_code} {reply.reason_phrase}.") from None
    except httpx.TimeoutException:
        raise InputError("the server timed out.") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise InputError(f"the connection failed: {str(error).rstrip('.')}.") from None


def _stream(
    client: httpx.Client, address: str, target: Path, conditions: Mapping[str, str], label: str
) -> dict[str, str] | None:
    with client.stream("GET", address, headers=conditions) as reply:
        if conditions and reply.status_code == httpx.codes.NOT_MODIFIED:
            return None
        reply.raise_for_status()
        size = reply.headers.get("Content-Length", "")
        with target.open("wb") as file, _progress_bar() as bar:
            task = bar.add_task(label, total=int(size) if size.isdigit() else None)
            for chunk in reply.iter_bytes():
                file.write(chunk)
                bar.update(task, completed=reply.num_bytes_downloaded)
        return {
            ask: reply.headers[told] for told, ask in _VALIDATORS.items() if told in reply.headers
        }


def _progress_bar() -> Progress:
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        DownloadColumn(),
        TransferSpeedColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )


def _is_worth_retrying(state: RetryCallState) -> bool:
    error = state.outcome.exception() if state.outcome else None
    if isinstance(error, httpx.HTTPStatusError):
        is_passing = error.response.is_server_error or error.response.status_code == 429
    else:
        is_passing = isinstance(error, httpx.TransportError)
    # A time-out has already cost its wait, so it gets one more try only.
    attempts = 2 if isinstance(error, httpx.TimeoutException) else ATTEMPTS
    return is_passing and state.attempt_number < attempts


def _pause(state: RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    if isinstance(error, httpx.HTTPStatusError):
        asked = error.response.headers.get("Retry-After", "")
        if asked.isdigit():
            return min(int(asked), _LONGEST_WAIT)
    return BACK_OFF(state)
