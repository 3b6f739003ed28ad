"""Release 1 stored the address of each download in full. This takes the secrets out of them."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress

from lifeyears.project.addresses import MASK, as_shown, server_of, without_login
from lifeyears.project.block import VARIABLE
from lifeyears.project.model import Project
from lifeyears.providers.resources import ADDRESSES

_ADDRESS = re.compile(r"""https?://[^\s"\\]*[^\s"\\']""")
# What a provider adds to `url`: a path of the World Bank's, or the name of a file or a series.
_ADDED = re.compile(r"(https?://.+?)((?:/country/all/indicator)?/[^/]*)")
_SHORTEST_SECRET = 8


class Clearing:
    """Masks addresses as today's release shows them, given the project files that are known.

    Of an address that no known `url` explains, any part between the server and the provider's own
    path may have been a token, so all of that goes.
    """

    def __init__(self, project: Project, earlier_project_file: str = "") -> None:
        sources = [*project.life_tables.values(), *project.indicators.values()]
        self.current = [source.url for source in sources if source.url]
        self.shown_as = {re.escape(each): each for each in ADDRESSES.values()}
        self.shown_as |= {re.escape(without_login(each)): each.shown for each in self.current}
        for written in (*_urls(project.text), *_urls(earlier_project_file)):
            if not VARIABLE.match(written):
                pieces = VARIABLE.split(without_login(written))[::3]
                self.shown_as.setdefault(".*".join(map(re.escape, pieces)), as_shown(written))

    def __call__(self, text: str) -> str:
        text = _ADDRESS.sub(lambda match: self._shown(without_login(match[0])), text)
        if "could not be downloaded" in text:  # The server's reply may have quoted the request.
            for secret in (each for address in self.current for each in address.secrets):
                text = text.replace(secret, MASK) if len(secret) >= _SHORTEST_SECRET else text
        return text

    def _shown(self, address: str) -> str:
        base, added = match.groups() if (match := _ADDED.fullmatch(address)) else (address, "")
        known = (shown for form, shown in self.shown_as.items() if re.fullmatch(form, base))
        return next(known, server_of(base)) + added


def _urls(project_file: str) -> Iterator[str]:
    with suppress(tomllib.TOMLDecodeError):
        blocks = tomllib.loads(project_file)
        for section in ("life_tables", "indicators"):
            for block in blocks.get(section, {}).values():
                if "url" in block:
                    yield block["url"].strip().rstrip("/")
