"""The `[hale.NAME]` block."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    PositiveInt,
    field_validator,
    model_validator,
)

from lifeyears.project.block import (
    AnyNumberOf,
    Expression,
    FileBlock,
    Paths,
    Reference,
    Text,
    repeated,
)
from lifeyears.project.health.shared import HealthColumns, Label, Order, require_groups
from lifeyears.project.microdata import require_join
from lifeyears.spelling import sex_header

_TABLE_LABELS = ["location", "year", "sex"]


class GroupColumns(HealthColumns):
    """Each value is one of the file's headers, or SQL on its headers."""

    age: Text
    """The band's first age, or a label such as 1-4 or 85+."""
    age_end: Text | None = None
    """The last age inside the band. The handbook convention needs it for the last band."""
    population: Text | None = None
    """The people in the band. Without it there is no pooling and no inequality."""
    death_rate: Text | None = None
    """Deaths per person-year."""
    deaths: Text | None = None
    """The count of deaths, in place of `death_rate`. It gives intervals."""
    death_probability: Text | None = None
    """In place of `death_rate`, the chance of dying in the band, having reached it (q)."""

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if not (self.population if self.deaths else self.death_rate or self.death_probability):
            raise ValueError(
                "name the `death_rate` column, or `deaths` and `population`, or `death_probability`"
            )
        if self.death_probability and (self.deaths or self.death_rate):
            raise ValueError("name `death_probability`, or else `deaths` or `death_rate`")
        if self.hrql_se and not (self.hrql or self.prevalence):
            raise ValueError("`hrql_se` needs an `hrql` or a `prevalence` column")
        if self.sample_size and not self.prevalence:
            raise ValueError("`sample_size` needs a `prevalence` column")
        return self


class Hale(FileBlock):
    """Health-adjusted life expectancy of groups, and the inequality between them."""

    path: Paths | None = None
    """The files with a row for each group and age band."""
    files: dict[str, Paths] = Field(default_factory=dict)
    """In place of `path`, each file under the name that it has in `from`."""
    from_: Expression | None = Field(None, alias="from")
    """The SQL that joins or turns the `files` into a row for each group and age band."""
    life_tables: Text | None = None
    """In place of `path`, the `[life_tables]` block whose tables are used as they are. Each
    location, year and sex is a stratum, and `where` may choose among them."""
    groups: AnyNumberOf[Text] = Field(default_factory=list)
    """The columns that tell the groups apart. Leave it out for a single population."""
    order: Order = Field(default_factory=dict)
    """A group column's labels from most to least disadvantaged. The slope and concentration
    indices need it."""
    columns: GroupColumns | None = None
    """The file's own header for each quantity. Required with `path` or `files`."""
    percent: bool = False
    """Whether the column `prevalence` or `hrql` runs to 100, and its error too."""
    suppressed: NonNegativeFloat | None = None
    """The count to assume for a cell of deaths or people that is withheld, such as "<5" or "c"."""
    child_weight: float | None = Field(None, ge=0, le=1)
    """The weight of the ages below the first that has one: 1 is full health. By default they take
    that first band's weight."""
    hrql: Text | None = None
    """The `[hrql]` block that gives the weights, in place of a column of them."""
    by: AnyNumberOf[Text] = Field(default_factory=list)
    """Columns such as year, sex or area. Each combination gets its own distributions."""
    where: Expression | None = None
    """SQL for the rows to keep. Rows that `groups` and `by` do not separate are pooled."""
    pool_years: PositiveInt = 1
    """With `year` in `by`, the length of rolling windows, each labelled by its middle year."""
    convention: Literal["chiang", "handbook"] = "chiang"
    """`chiang` leaves the last age band open. `handbook` closes it at `age_end`."""
    discount_rate: NonNegativeFloat = 0
    """The yearly rate at which future health is discounted, such as 0.035."""
    atkinson: AnyNumberOf[NonNegativeFloat] = Field(default_factory=lambda: [10.95])
    """The values of Atkinson's aversion to relative inequality, ε: by default 10.95."""
    kolm: AnyNumberOf[NonNegativeFloat] = Field(default_factory=lambda: [0.15])
    """The values of Kolm's aversion to absolute inequality, α: by default 0.15."""
    reference: dict[Text, Label] = Field(default_factory=dict)
    """A group column's reference label, for the mean differences from a reference."""
    compare: list[tuple[Label, Label]] = Field(default_factory=list)
    """Further pairs of subgroups whose gap is decomposed, such as [["South / Q1", "North / Q1"]].
    Each distribution's two ends always are."""

    @property
    def year_column(self) -> str | None:
        return next((column for column in self.by if column.strip().casefold() == "year"), None)

    @property
    def sex_column(self) -> str | None:
        return sex_header(self.by)

    @property
    def named(self) -> dict[str, str]:
        """The header, or SQL, of each quantity that `columns` names."""
        return self.columns.model_dump(exclude_none=True) if self.columns else {}

    @property
    def has_population(self) -> bool:
        return "population" in self.named

    @property
    def has_weights(self) -> bool:
        return bool(self.hrql or self.named.keys() & {"hrql", "prevalence"})

    def paths(self) -> list[str]:
        return self.path or [path for paths in self.files.values() for path in paths]

    def references(self) -> Iterator[Reference]:
        if self.life_tables:
            yield Reference("life_tables", "life_tables", self.life_tables)
        if self.hrql:
            yield Reference("hrql", "hrql", self.hrql)

    @field_validator("compare", mode="before")
    @classmethod
    def _one_pair_or_many(cls, value: Any) -> Any:
        is_pair = isinstance(value, list) and value and not isinstance(value[0], list)
        return [value] if is_pair else value

    @model_validator(mode="after")
    def _have_one_mortality(self) -> Self:
        if sum(map(bool, (self.path, self.files, self.life_tables))) != 1:
            raise ValueError("take mortality from one of `path`, `files` and `life_tables`")
        if self.from_ and not self.files:
            raise ValueError('`from` needs `files`, such as files = { deaths = "deaths.csv" }')
        require_join(self.files, self.from_, "age")
        if not self.life_tables:
            if not self.columns:
                raise ValueError(
                    '`columns` is required, such as columns = { age = "Age", deaths = "Deaths", '
                    'population = "Population" }'
                )
            return self
        if "convention" in self.model_fields_set:
            raise ValueError("`life_tables` keep their own person-years, so leave `convention` out")
        allowed = {"life_tables", "hrql", "where", "child_weight", "discount_rate", "accept"}
        allowed |= {"atkinson", "kolm", *["by"] * (self.by == _TABLE_LABELS)}
        if given := sorted(self.model_fields_set - allowed):
            raise ValueError(
                f"`{given[0]}` describes a file of groups, so leave it out beside `life_tables`, "
                "whose every location, year and sex is a stratum. Weights come from `hrql`"
            )
        self.by[:] = _TABLE_LABELS
        return self

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        require_groups("order", self.order, self.groups)
        require_groups("reference", self.reference, self.groups)
        if twice := repeated([column.casefold() for column in (*self.groups, *self.by)]):
            raise ValueError(f'"{twice}" is named twice in `groups` and `by`. Keep one')
        has_column = bool(self.named.keys() & {"hrql", "prevalence"})
        if self.hrql and has_column:
            raise ValueError("take the weights from the `hrql` model or from a column, not both")
        if self.percent and not has_column:
            raise ValueError(
                "`percent` is the scale of `prevalence` or `hrql` in `columns`. For a table of "
                "weights, write it in the [hrql] block"
            )
        if self.child_weight is not None and not self.has_weights:
            raise ValueError("`child_weight` needs weights for the other ages. Name them in `hrql`")
        if self.pool_years > 1 and not (self.year_column and self.has_population):
            raise ValueError('`pool_years` needs "year" in `by`, and a `population` column')
        if self.discount_rate >= 1:
            raise ValueError("`discount_rate` is a share: write 3.5% as 0.035")
        return self
