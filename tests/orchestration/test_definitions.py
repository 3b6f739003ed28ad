"""The demo's asset graph, what the page shows of it, and the sensor's rules."""

import dagster as dg
import pytest
from operating import opened, write_places, write_project

from lifeyears.assets.lineage.metadata import observed
from lifeyears.assets.lineage.output import PUBLISHED
from lifeyears.orchestration.automation import QUIET_SECONDS, input_sensor
from lifeyears.orchestration.definitions import definitions

STAGES = ["sources", "staging", "models", "marts", "output"]


@pytest.fixture(scope="module")
def specs(demo):
    found = definitions(opened(demo)[0]).resolve_all_asset_specs()
    return {spec.key.to_user_string(): spec for spec in found}


def upstream(specs, name):
    parents = {dep.asset_key.to_user_string() for dep in specs[name].deps}
    return parents.union(*(upstream(specs, parent) for parent in parents))


def test_the_graph_runs_from_sources_to_the_output_and_reads_as_the_analysis(specs):
    published = PUBLISHED.to_user_string()
    assert upstream(specs, published) == specs.keys() - {published}
    assert {spec.group_name for spec in specs.values()} == set(STAGES)
    for spec in specs.values():
        assert spec.description and spec.kinds
        assert spec.key == PUBLISHED or spec.metadata["dagster/column_schema"].columns
    for name, needs in {
        "models/frontier/monte_carlo__main": {
            "models/dea__main",
            "sources/life_tables__who",
            "sources/indicators__gdp",
        },
        "models/bootstrap__brenvia": {"sources/indicators__cpi", "sources/indicators__ppp"},
        "marts/pfle": {
            "models/pfle/monte_carlo__main",
            "models/bootstrap__brenvia",
            "sources/life_tables__who",
        },
        "marts/hale": {"models/hale/monte_carlo__varessa", "models/hrql__varessa"},
    }.items():
        assert needs <= upstream(specs, name)
    assert not {"models/bootstrap__felwick", "sources/life_tables__who"} & upstream(
        specs, "models/bootstrap__brenvia"
    )
    assert "models/bootstrap__brenvia" not in upstream(specs, "marts/realization")


def test_the_page_has_sql_and_origins_and_previews_only_aggregates(demo):
    _, store = opened(demo)
    shown = {key: observed(step, store, store.manifest(step)) for key, step in store.steps.items()}
    previewed = {key for key, metadata in shown.items() if "preview" in metadata}
    assert {store.steps[key].stage for key in previewed} == {"sources", "marts"}
    assert shown["marts", "pfle"]["dagster/row_count"] == len(demo.query("FROM marts.pfle"))
    assert "staging.life_tables" in shown["marts", "life_tables"]["sql"].value
    [origin] = shown["surveys", "brenvia"]["origin"].records
    assert origin.data["sha256"] == demo.value(
        "SELECT sha256 FROM marts.sources WHERE source = 'surveys.brenvia'"
    )


def test_the_sensor_waits_for_a_file_to_stop_growing_and_asks_once(project, monkeypatch):
    sensor = input_sensor(*opened(write_project(project)))
    context, now = dg.build_sensor_context(), 0

    def asks_after(seconds):
        nonlocal now
        now += seconds
        with monkeypatch.context() as patch:
            patch.setattr("lifeyears.orchestration.automation.time", lambda: now)
            return isinstance(sensor(context), dg.RunRequest)

    for count in (2, 3, 4):
        write_places(project, count)
        assert not asks_after(QUIET_SECONDS)
    assert [asks_after(1), asks_after(QUIET_SECONDS), asks_after(99)] == [False, True, False]

    monkeypatch.setattr("lifeyears.orchestration.automation.is_published", lambda *_: True)
    (project.folder / "rates.csv").touch()
    assert [asks_after(1), asks_after(QUIET_SECONDS)] == [False, False]
