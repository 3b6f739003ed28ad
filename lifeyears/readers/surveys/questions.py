"""What an analysis asks of a survey's files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lifeyears.methods.prevalence import AGE_BANDS
from lifeyears.project.survey import SexCodes


@dataclass(frozen=True)
class Questions:
    """The expressions are a project file's SQL. Conditions name the columns of `answers`."""

    numbers: Mapping[str, str | None]
    """`age`, `weight` and the analysis's own, each under its key. One that is None is NULL."""
    flags: Sequence[str] = ()
    """Those of the numbers that are true or false."""
    sex: SexCodes | None = None
    household: Sequence[str] | None = None
    groups: Mapping[str, str] = field(default_factory=dict)
    faults: Mapping[str, str] = field(default_factory=dict)
    """What the analysis cannot take, as in "with a negative `age`", and the condition for it."""
    amounts: Sequence[str] = ()
    """Those of the numbers in which a row of nines, or a small negative, suggests a code."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """Further conditions to count in the same scan, for `Census.doubts`."""
    spares: Mapping[str, str] = field(default_factory=dict)
    """Numbers to take if the files have them, each by a pattern for its column's name."""
    counted: str = "weight > 0"
    """The condition for those who must have a sampling unit and a stratum."""
    answered: str = "true"
    """The further condition for those who enter a result, and so need replicate weights."""
    is_domain: bool = False
    """Whether the rows outside `where` stay in the design, with `kept` false."""
    age_bands: Sequence[float] = tuple(AGE_BANDS)
    most_subgroups: int = 500
    no_labels: Sequence[str] = ("",)
    """What stands in a group's column where a person has no label."""
