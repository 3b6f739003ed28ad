"""One HTTP request, streamed to a file: timed out, retried, and revalidated."""

from collections.abc import Mapping
from pathlib import Path

import httpx
from rich.progress import DownloadColumn, TransferSpeedColumn
from tenacity import RetryCallState, Retrying, wait_exponential

from lifeyears.problems import InputError
from lifeyears.terminal import progress_bar

ATTEMPTS = 5
BACK_OFF = wait_exponential(multiplier=0.5)
_LONGEST_WAIT = 60
_UNTRUSTED = " Add your office's certificate to the system's, or name its file in SSL_CERT_FILE."
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class DoubtfulReplyError(InputError):
    """A reply that means a mistake in the request, unless it comes from the World Bank."""


def transfer(
    client: httpx.Client, address: str, target: Path, conditions: Mapping[str, str], label: str
) -> dict[str, str] | None:
    """Save a reply, and return the `conditions` for asking again; or None if it is unchanged."""
    retrying = Retrying(retry=_is_worth_retrying, wait=_pause, reraise=True)
    try:
        return retrying(_stream, client, address, target, conditions, label)
    except httpx.HTTPStatusError as error:
        reply = error.response
        kind = DoubtfulReplyError if reply.status_code == httpx.codes.BAD_REQUEST else InputError
        raise kind(f"the server said {reply.status_code} {reply.reason_phrase}.") from None
    except httpx.TimeoutException:
        raise InputError("the server timed out.") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        way_out = _UNTRUSTED if "certificate" in str(error).lower() else ""
        raise InputError(f"the connection failed: {str(error).rstrip('.')}.{way_out}") from None


def _stream(
    client: httpx.Client, address: str, target: Path, conditions: Mapping[str, str], label: str
) -> dict[str, str] | None:
    with client.stream("GET", address, headers=conditions) as reply:
        if conditions and reply.status_code == httpx.codes.NOT_MODIFIED:
            return None
        reply.raise_for_status()
        size = reply.headers.get("Content-Length", "")
        bar = progress_bar(DownloadColumn(), TransferSpeedColumn())
        with target.open("wb") as file, bar:
            task = bar.add_task(label, total=int(size) if size.isdigit() else None)
            for chunk in reply.iter_bytes():
                file.write(chunk)
                bar.update(task, completed=reply.num_bytes_downloaded)
        return {
            ask: reply.headers[told] for told, ask in _VALIDATORS.items() if told in reply.headers
        }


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
