"""The appraisal of policies, and QALY shortfall, in one call each."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from lifeyears.api.arguments import NAME, Call, Keys, Names, explained
from lifeyears.api.frames import Tables
from lifeyears.api.health import add_hale
from lifeyears.api.results import Results
from lifeyears.problems import InputError
from lifeyears.project.appraisal import Appraisal, Shortfall
from lifeyears.project.block import Block


@explained(Appraisal)
def appraise(
    path: Tables,
    *,
    groups: Names | None = None,
    policies: Mapping[str, Mapping[str, str | float]] | None = None,
    columns: Mapping[str, str | float] | None = None,
    hale: Keys | None = None,
    stratum: Mapping[str, str | int] | None = None,
    order: Mapping[str, Sequence[str | int]] | None = None,
    threshold: float | None = None,
    atkinson: float | Sequence[float] | None = None,
    kolm: float | Sequence[float] | None = None,
    where: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    member: str | Mapping[str, str] | None = None,
    accept: Names | None = None,
    name: str = NAME,
    draws: int = 1000,
    seed: int = 1,
    keep_draws: bool = False,
    **unknown: Any,
) -> Results:
    """What policies would do to the distribution of health, from the keys of an [appraisal] block.

    An argument that is left out has the project file's default.

    path: A data frame or a path, with a row for each group.
    hale: The baseline, as a dict of the arguments of `lifeyears.hale` with the data as "path".
    """
    return _analyse(Call(appraise, locals()), "appraisal", Appraisal)


@explained(Shortfall)
def shortfall(
    path: Tables | None = None,
    *,
    hale: Keys | None = None,
    age: str | float | None = None,
    female: str | float | None = None,
    qalys: str | float | None = None,
    qalys_se: str | float | None = None,
    groups: Names | None = None,
    stratum: Mapping[str, str | int] | None = None,
    where: str | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    member: str | Mapping[str, str] | None = None,
    accept: Names | None = None,
    name: str = NAME,
    draws: int = 1000,
    seed: int = 1,
    keep_draws: bool = False,
    **unknown: Any,
) -> Results:
    """Patients' QALY shortfall and NICE's severity weight, from the keys of a [shortfall] block.

    An argument that is left out has the project file's default.

    path: A data frame or a path, with a row for each group of patients, if there are several.
    hale: The general population, as a dict of the arguments of `lifeyears.hale` with the data as
        "path". Required.
    """
    return _analyse(Call(shortfall, locals()), "shortfall", Shortfall)


def _analyse(call: Call, section: str, block: type[Block]) -> Results:
    keys = call.take(block)
    if "hale" in keys:
        if not isinstance(keys["hale"], Mapping):
            raise InputError('`hale` takes a dict of that block\'s keys, with the data as "path".')
        keys["hale"] = add_hale(call, keys["hale"])
    call.add(section, call.name, keys)
    return call.analyse()
