"""Small made-up files in the publishers' layouts, and a local server that hands them out."""

import gzip
import hashlib
import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
from samples import ABRIDGED, gompertz_rates

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.project.loading import load_project

BANDS = ["0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 85, 5)), "85+"]
UN_PLACES = [
    (392, "JPN", "Country/Area", "Japan", 0.5),
    (566, "NGA", "Country/Area", "Nigeria", 3),
    (516, "NAM", "Country/Area", "Namibia", 2),
    (520, "NRU", "Country/Area", "Nauru", 0.3),
    (954, "", "Subregion", "Micronesia", 1),
]


class Staged:
    """The tables of a block's own step: quicker than a build, which also makes the marts."""

    def __init__(self, project, keys, section="life_tables"):
        project.write("lifeyears.toml", f"[{section}.x]\n{keys}")
        loaded = load_project(project.folder)
        store = Store(loaded.folders, project_steps(loaded))
        for step in store.steps.values():
            if step.stage == "sources":
                build(step, store)
        folder = store.folder(store.steps[section, "x"])
        rows = pd.read_parquet(folder / f"{section}.parquet")
        key = rows.filter(["location", "year", "sex", "age_start"]).columns
        self.rows = rows.sort_values(list(key), ignore_index=True)
        self.places = pd.read_parquet(folder / "locations.parquet").set_index("location")
        self.layouts = set(pd.read_parquet(folder / "sources.parquet")["layout"])
        self.notes = "\n".join(pd.read_parquet(folder / "data_notes.parquet")["note"])
        self.aggregates = set(self.places.index[self.places["is_aggregate"]])

    @property
    def at_birth(self):
        rows = self.rows[self.rows["age_start"] == 0]
        return rows.set_index(["location", "year", "sex"])["life_expectancy"]

    @property
    def values(self):
        rows = self.rows[self.rows["sex"] == "both"]
        years = [None if pd.isna(year) else year for year in rows["year"]]
        return dict(zip(zip(rows["location"], years, strict=True), rows["value"], strict=True))


def _un_rows(years, **columns):
    return pd.concat(
        pd.DataFrame(
            {
                "LocID": code,
                "ISO3_code": iso3,
                "LocTypeName": kind,
                "Location": name,
                "Variant": "Medium",
                "Time": year,
                "AgeGrp": BANDS,
                "AgeGrpStart": ABRIDGED.astype(int),
                "AgeGrpSpan": [1, 4, *[5] * 16, -1],
                **{column: value(iso3, level) for column, value in columns.items()},
            }
        )
        for code, iso3, kind, name, level in UN_PLACES
        for year in years
    )


def un_life_tables(years=(2019,)):
    rows = _un_rows(
        years,
        mx=lambda _, level: gompertz_rates(level=level),
        ax=lambda *_: [0.1, 1.5, *[2.5] * 16, 4],
    )
    return pd.concat(rows.assign(Sex=sex) for sex in ("Male", "Female"))


def un_population(years=(2019,)):
    """Each of the 19 bands has 1,000 men and 1,500 women in Nauru, and 100 times that elsewhere."""
    rows = _un_rows(years, PopMale=lambda iso3, _: 1 if iso3 == "NRU" else 100)
    return rows.assign(PopFemale=1.5 * rows["PopMale"], PopTotal=2.5 * rows["PopMale"])


def packed(rows):
    return gzip.compress(rows.to_csv(index=False).encode(), mtime=0)


def world_bank_records(code, values, years):
    return [
        {
            "indicator": {"id": code, "value": "A series"},
            "country": {"id": "", "value": place},
            "countryiso3code": place,
            "date": str(year),
            "value": value,
        }
        for place, value in values.items()
        for year in years
    ]


def world_bank_pages(records, size=7):
    def reply(query):
        page = int(query.get("page", 1))
        envelope = {"page": page, "pages": -(-len(records) // size)}
        return json.dumps([envelope, records[(page - 1) * size : page * size]]).encode()

    return reply


class _Replies(BaseHTTPRequestHandler):
    """A route is bytes, a function of the query, a status, or a list of those to give in turn."""

    def do_GET(self):
        address = urlsplit(self.path)
        reply = self.server.routes.get(address.path, 404)
        if isinstance(reply, list):
            reply = reply.pop(0) if len(reply) > 1 else reply[0]
        if callable(reply):
            reply = reply(dict(parse_qsl(address.query)))
        status, body = (reply, b"") if isinstance(reply, int) else (200, bytes(reply))
        told, asked = self.server.validator
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        if status == 200 and self.headers.get(asked) == tag:
            status, body = 304, b""
        self.server.statuses.append(status)
        self.send_response(status)
        self.send_header(told, tag)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if isinstance(reply, CutShort) else body)

    def log_message(self, *_):
        pass


class CutShort(bytes):
    """A reply whose connection closes halfway."""


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Replies) as server:
        server.routes, server.statuses = {}, []
        server.validator = ("ETag", "If-None-Match")
        server.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()
