"""What each provider is asked for, how its pages follow one another, and how its errors show."""

import gzip
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tenacity import Retrying, retry_if_exception_type, stop_after_attempt

from lifeyears.problems import InputError
from lifeyears.project.addresses import Address, address_of
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.providers import transfer
from lifeyears.readers.layouts import who
from lifeyears.readers.tables.json_tables import unwrap

ADDRESSES = {
    "wdi": "https://api.worldbank.org/v2",
    "who": "https://ghoapi.azureedge.net/api",
    "wpp": "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES",
}
UN_ESTIMATES = "WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz"
UN_PROJECTIONS = "WPP2024_Life_Table_Abridged_Medium_2024-2100.csv.gz"
UN_POPULATION = "WPP2024_PopulationByAge5GroupSex_Medium.csv.gz"
_LAST_ESTIMATE = 2023
_WHO_PAGE_SIZE = 1000
_WORLD_BANK_PAGE_SIZE = 20_000
_WORLD_BANK_ATTEMPTS = 4

Get = Callable[[str], Path]


@dataclass(frozen=True)
class Resource:
    base: Address
    path: str
    name: str
    """The name that its copy is saved under."""
    gather: Callable[[Get, str], Path | bytes]
    """Fetches and checks every page, and returns the only page or all of them joined."""
    is_needed: bool = True

    @property
    def address(self) -> str:
        return f"{self.base}/{self.path}"

    @property
    def shown(self) -> str:
        return f"{self.base.shown}/{self.path}"


def resources(source: LifeTableSource | IndicatorSource) -> list[Resource]:
    base = source.url or address_of(ADDRESSES[str(source.provider)])
    if isinstance(source, LifeTableSource):
        codes = [who.SURVIVORS, who.PERSON_YEARS]
        years = source.years or [_LAST_ESTIMATE]
        names = sorted(
            {UN_ESTIMATES if year <= _LAST_ESTIMATE else UN_PROJECTIONS for year in years}
        )
    else:
        # What follows a slash picks a part of the series, once it is here.
        codes, names = [quote((source.code or "").partition("/")[0])], [UN_POPULATION]
    if source.provider == "wpp":
        return [Resource(base, name, name, _un_file) for name in names]
    if source.provider == "who":
        return [Resource(base, code, f"{code}.json", _odata_pages) for code in codes]
    series = f"country/all/indicator/{codes[0]}?format=json"
    return [
        Resource(base, series, f"{codes[0]}.json", _world_bank_pages),
        Resource(base, "country?format=json", "countries.json", _world_bank_pages, False),
    ]


def _un_file(get: Get, address: str) -> Path:
    file = get(address)
    with file.open("rb") as stream:
        is_packed = stream.read(2) == b"\x1f\x8b"
    try:
        with gzip.open(file) if is_packed else file.open("rb") as stream:
            start = stream.read(1 << 12)
            # Only the end of an archive shows that it is whole.
            while is_packed and stream.read(1 << 22):
                pass
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise InputError("the reply is a damaged archive.") from None
    if b"locid" not in start.lower():
        raise InputError("the reply is not one of the UN's tables.")
    return file


def _world_bank_pages(get: Get, address: str) -> Path | bytes:
    # The World Bank now and then answers a sound request with status 400, or with a page of XML.
    retrying = Retrying(
        retry=retry_if_exception_type(transfer.DoubtfulReplyError),
        stop=stop_after_attempt(_WORLD_BANK_ATTEMPTS),
        wait=transfer.BACK_OFF,
        reraise=True,
    )
    records: list[dict[str, Any]] = []
    for page in count(1):
        for attempt in retrying:
            with attempt:
                file = get(f"{address}&per_page={_WORLD_BANK_PAGE_SIZE}&page={page}")
                envelope, more = _records(file)
        if not more:
            raise InputError(f"the World Bank has no data on page {page}. Check `code`.")
        if str(envelope.get("page")) != str(page):
            raise InputError(f"the reply is not page {page}, which was asked for.")
        records += more
        if page >= int(envelope.get("pages") or 1):
            break
    if str(total := envelope.get("total", len(records))) != str(len(records)):
        raise InputError(f"the World Bank gave {len(records):,} rows, but a total of {total}.")
    return file if page == 1 else json.dumps([{"page": 1, "pages": 1}, records]).encode()


def _odata_pages(get: Get, address: str) -> bytes:
    """OData does not count its pages, and a server may cut them short: read to an empty one."""
    records: list[dict[str, Any]] = []
    previous = None
    while True:
        _, more = _records(get(f"{address}?$top={_WHO_PAGE_SIZE}&$skip={len(records)}"))
        # A mirror of plain files answers every page with the whole.
        if not more or more == previous:
            break
        records += more
        previous = more
    if not records:
        raise InputError("WHO has no data at this address. Check `code`.")
    return json.dumps({"value": records}).encode()


def _records(file: Path) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    content = file.read_bytes()
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        start = " ".join(content[:400].decode("utf-8-sig", "replace").split())
        raise transfer.DoubtfulReplyError(
            f"the reply is a page of XML or HTML in place of data: {start}"
        )
    return unwrap(content, "the reply")
