"""Dagster's web server, for requests from its own pages on this machine alone.

It has no login. Without the guard, any page that is open in the analyst's browser could start
runs, and by pointing its own host name at 127.0.0.1 read the answers too.
"""

import re
from typing import Any
from unittest.mock import patch

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

# Any port will do, since an SSH tunnel may end at another.
_THIS_MACHINE = re.compile(r"(?:127\.0\.0\.1|localhost|\[::1\])(?::(\d+))?", re.I)
_REFUSAL = (
    "lifeyears answers only its own pages. Type the address into the browser, with 127.0.0.1 or "
    "localhost as its host.\n"
)


class OwnPagesOnly:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] != "lifespan" and not is_own(Headers(scope=scope)):
            is_socket = scope["type"] == "websocket"
            answer = WebSocketClose() if is_socket else PlainTextResponse(_REFUSAL, 403)
        await answer(scope, receive, send)


def is_own(headers: Headers) -> bool:
    """A program such as curl names no page, and a browser does not let a page hide."""
    if not (host := _THIS_MACHINE.fullmatch(headers.get("host", ""))):
        return False
    for page in (headers[name] for name in ("origin", "referer") if name in headers):
        server = _THIS_MACHINE.fullmatch(re.sub(r"^https?://([^/]*).*", r"\1", page))
        if not server or server[1] != host[1]:
            return False
    return headers.get("sec-fetch-site", "none") in ("none", "same-origin")


def _serve() -> None:
    from dagster_webserver import cli

    create = cli.create_app_from_workspace_process_context  # type: ignore[attr-defined]

    def create_guarded(*arguments: Any, **options: Any) -> ASGIApp:
        return OwnPagesOnly(create(*arguments, **options))

    with patch.object(cli, create.__name__, create_guarded):
        cli.main()


if __name__ == "__main__":
    _serve()
