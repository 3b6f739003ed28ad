"""A mistake in a step's own code is an error that names the step."""

from functools import partial

import pandas as pd
import pytest

from lifeyears.assets.engine.building import build
from lifeyears.assets.engine.step import Step
from lifeyears.assets.engine.store import Store
from lifeyears.contracts.table import Contract, number, text
from lifeyears.problems import StepError
from lifeyears.project.folders import Folders

COLUMNS = (text("analysis", ""),), (number("lower", "", nullable=True),)
FIRST, SECOND = Contract("staging.first", "", *COLUMNS), Contract("marts.second", "", *COLUMNS)
ROW = pd.DataFrame({"lower": [1.0]})


def run(project, call, stage="models", **keys):
    first = Step(("first", "a"), "staging", "", partial(lambda work: [(FIRST, ROW)]), [FIRST])
    second = Step(("second", "b"), stage, "", partial(call), [SECOND], **keys)
    store = Store(Folders(project.folder), [first, second])
    build(first, store)
    return build(second, store).row_counts[SECOND.name]


def test_a_table_is_read_only_from_a_step_that_is_needed(project):
    def copy(work):
        yield SECOND, work.read(FIRST)

    assert run(project, copy, needs=[("first", "a")]) == 1
    with pytest.raises(StepError, match=r"models/second__b reads staging\.first, which none"):
        run(project, copy)


def test_one_forgotten_need_among_several_is_noticed(project):
    def copy(work):
        yield SECOND, work.among("analysis", ["a", "z"]).read(FIRST)

    with pytest.raises(StepError, match='second__b reads the analysis "z"'):
        run(project, copy, needs=[("first", "a")])


@pytest.mark.parametrize(
    ("piece", "message"),
    [
        ((SECOND, ROW.rename(columns={"lower": "lowr"})), "a column that it lacks: lowr"),
        ((SECOND, pd.DataFrame({"analysis": ["b"]})), "no lower"),
        ((FIRST, ROW), "staging.first, which is not among what it makes"),
    ],
)
def test_rows_that_do_not_fit_a_contract_are_refused(project, piece, message):
    with pytest.raises(StepError, match=f"second__b gives .*{message}"):
        run(project, lambda work: [piece])


@pytest.mark.parametrize("stage", ["models", "marts"])
def test_a_table_is_empty_only_where_the_step_says_that_it_may_be(project, stage):
    assert run(project, lambda work: [], stage, may_be_empty=[SECOND]) == 0
    with pytest.raises(StepError, match=rf"{stage}/.*b made no rows of marts\.second"):
        run(project, lambda work: [], stage)
