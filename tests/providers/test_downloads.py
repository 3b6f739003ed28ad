import hashlib
import json
from threading import Event

import httpx
import pytest
from published import CutShort, Staged, packed, serving, un_life_tables, world_bank_pages
from published import world_bank_records as records
from pytest import approx

from lifeyears.assets.engine.building import bring_up_to_date
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.notes import Notes
from lifeyears.problems import InputError
from lifeyears.project.loading import load_project
from lifeyears.project.sources import IndicatorSource, LifeTableSource
from lifeyears.providers import network, transfer
from lifeyears.providers.cache import download
from lifeyears.providers.resources import resources

UN = "/WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz"
GDP = "/country/all/indicator/GDP"
TABLES, REVISED = packed(un_life_tables()), packed(un_life_tables([2020]))


@pytest.fixture
def server(monkeypatch):
    with serving() as server:
        server.waits = []
        back_off = transfer.BACK_OFF
        monkeypatch.setattr(transfer, "BACK_OFF", lambda it: server.waits.append(back_off(it)) or 0)
        yield server


@pytest.fixture
def fetch(server, tmp_path):
    def fetch(code=None):
        source = LifeTableSource(provider="wpp", url=server.url)
        if code:
            source = IndicatorSource(provider="wdi", url=server.url, code=code)
        copy = download(resources(source)[0], tmp_path, notes := Notes())
        return copy, " ".join(each.note for each in notes.taken if each.is_warning)

    return fetch


@pytest.mark.parametrize(
    "validator", [("ETag", "If-None-Match"), ("Last-Modified", "If-Modified-Since")]
)
def test_a_copy_is_revalidated_and_replaced_when_it_changes(server, fetch, validator):
    server.validator, server.routes[UN] = validator, [TABLES, TABLES, REVISED]
    first, _ = fetch()
    assert fetch() == (first, "")
    assert fetch()[0].file.read_bytes() == REVISED
    assert server.statuses == [200, 304, 200]
    assert not first.file.exists()


def test_passing_faults_are_retried_with_back_off(server, fetch):
    server.routes[UN] = [429, 503, CutShort(TABLES), TABLES]
    assert fetch()[0].file.read_bytes() == TABLES
    assert server.waits == [0.5, 1, 2]


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    [
        (500, "said 500", 5),
        (404, "said 404", 1),
        (CutShort(REVISED), "connection failed", 5),
        (REVISED[:-20], "damaged archive", 1),
        (b"<html>Down for maintenance</html>", "not one of the UN's tables", 1),
    ],
    ids=["down", "missing", "cut short", "damaged", "web page"],
)
def test_a_fault_is_never_cached_and_the_last_copy_stands_in(
    server, fetch, tmp_path, reply, cause, requests
):
    server.routes[UN] = reply
    with pytest.raises(InputError, match=f"{cause}.*no cached copy"):
        fetch()
    assert len(server.statuses) == requests
    assert not list(tmp_path.glob("*/*"))
    server.routes[UN] = [TABLES, reply]
    fetch()
    copy, warning = fetch()
    assert copy.file.read_bytes() == TABLES
    assert cause in warning and "cached copy" in warning


def test_a_silent_server_times_out(server, fetch, monkeypatch):
    monkeypatch.setattr(network, "TIMEOUT", httpx.Timeout(0.05))
    server.handle_error = lambda *_: None
    server.routes[UN] = lambda _: Event().wait(0.5) or TABLES
    with pytest.raises(InputError, match="timed out"):
        fetch()


def test_a_damaged_copy_is_fetched_again(server, fetch):
    server.routes[UN] = TABLES
    fetch()[0].file.write_bytes(b"")
    assert fetch()[0].file.read_bytes() == TABLES


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b'[{"message": [{"id": "120", "value": "Invalid value"}]}]', "Invalid value"),
        (b'<?xml version="1.0"?><wb:error>Not found</wb:error>', "Not found"),
        (b'[{"page": 0, "pages": 0}, null]', "no data"),
    ],
)
def test_the_world_banks_errors_come_with_status_200(server, fetch, reply, cause):
    server.routes[GDP] = reply
    with pytest.raises(InputError, match=cause):
        fetch("GDP")


def test_the_world_banks_passing_faults_are_retried_and_its_pages_are_large(server, fetch):
    pages, sizes = world_bank_pages(records("GDP", {"PER": 1}, range(2000, 2010))), []

    def page(query):
        sizes.append(query["per_page"])
        return pages(query)

    server.routes[GDP] = [400, page, b"<?xml version='1.0'?><html>Request Error</html>", 400, page]
    copy, warning = fetch("GDP")
    assert (len(json.loads(copy.file.read_bytes())[1]), warning) == (10, "")
    assert (sizes, server.waits) == (["20000"] * 2, [0.5, 0.5, 1])

    server.routes[GDP], server.statuses[:] = 400, []
    assert "said 400" in fetch("GDP")[1]
    assert server.statuses == [400] * 4


def test_fewer_rows_than_the_world_banks_total_are_refused(server, fetch):
    rows = records("GDP", {"PER": 1}, range(2000, 2010))
    whole, short = (
        json.dumps([{"page": 1, "pages": 1, "total": total}, rows]).encode() for total in ("10", 11)
    )
    server.routes[GDP] = [short, whole]
    with pytest.raises(InputError, match="10 rows, but a total of 11"):
        fetch("GDP")
    assert fetch("GDP")[0].file.read_bytes() == whole


def test_pages_of_two_releases_are_never_mixed(server, fetch):
    old, new = (world_bank_pages(records("GDP", {"PER": n}, range(2000, 2010))) for n in (1, 2))
    server.routes[GDP] = [old, old, new, 404]
    fetch("GDP")
    copy, warning = fetch("GDP")
    assert [each["value"] for each in json.loads(copy.file.read_bytes())[1]] == [1] * 10
    assert "cached copy" in warning


def test_who_is_read_to_its_last_page(server, project):
    def pages(code, values):
        shared = {"IndicatorCode": code, "SpatialDimType": "COUNTRY", "SpatialDim": "PER"}
        shared |= {"Dim1Type": "SEX", "Dim1": "SEX_MLE", "Dim2Type": "AGEGROUP"}
        rows = [
            shared | {"TimeDim": year, "Dim2": f"AGEGROUP_{age}", "NumericValue": value}
            for year in (2019, 2020)
            for age, value in zip(["YEARS00-01", "YEARS01PLUS"], values, strict=True)
        ]
        return lambda query: json.dumps({"value": rows[int(query["$skip"]) :][:3]}).encode()

    server.routes["/LIFE_0000000031"] = pages("LIFE_0000000031", [1e5, 9e4])
    server.routes["/LIFE_0000000033"] = pages("LIFE_0000000033", [95e3, 54e5])
    found = Staged(project, f'provider = "who"\nurl = "{server.url}/"')
    assert found.at_birth.tolist() == approx([54.95, 54.95])


def test_an_unchanged_download_rebuilds_nothing_and_is_cited(server, project, monkeypatch):
    server.routes[UN] = [TABLES, TABLES, REVISED]
    monkeypatch.setenv("MIRROR", server.url.replace("//", "//me:secret@"))
    project.build('[life_tables.un]\nprovider = "wpp"\nurl = "${MIRROR}"', checks=False)
    [cited] = project.query("FROM marts.sources WHERE retrieved_at IS NOT NULL").itertuples()
    assert (cited.file, cited.sha256) == (server.url + UN, hashlib.sha256(TABLES).hexdigest())

    loaded = load_project(project.folder)
    store = Store(loaded.folders, project_steps(loaded))
    fetching, reading, *_ = store.steps.values()
    for is_unchanged in (True, False):
        bring_up_to_date(fetching, store)
        assert bool(store.current(reading)) == is_unchanged
