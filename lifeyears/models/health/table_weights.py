"""The weights that a published table has for each group or life table, at each of its ages."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from lifeyears.contracts.health import HRQL_WEIGHTS
from lifeyears.methods import Array
from lifeyears.models.drawn import SURVEY, Drawn, Sampling
from lifeyears.models.health.hrql_table import SERIES
from lifeyears.models.life_tables.mortality import SEXES
from lifeyears.models.surveys.age_profile import AgeProfile
from lifeyears.models.work import Work
from lifeyears.problems import InputError, listed
from lifeyears.project.health import Hale
from lifeyears.readers.labels.groups import find_label, label_key, natural_order
from lifeyears.readers.labels.places import country_code
from lifeyears.spelling import SEX_HEADERS, plain, sex_header, sex_of

Labels = Mapping[str, str]
_PLACE, _SEX = "=location", "=sex"  # No group's name has an equals sign.
_FAR_YEARS = 10


def levels_of_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each staged row's label in each of the table's `groups`."""
    distinct = rows["labels"].unique()
    levels = pd.DataFrame(map(json.loads, distinct), distinct)
    return levels.loc[rows["labels"]].set_axis(rows.index)


class TableWeights:
    """`labels` has the columns of the groups or life tables that are to be served."""

    def __init__(self, block: Hale, labels: pd.DataFrame, sampling: Sampling, work: Work) -> None:
        self.block, self.sampling, self.notes = block, sampling, work.notes
        self.heading = f"[hrql.{block.hrql}]"
        self._rows = rows = work.among("model", [str(block.hrql)]).read(HRQL_WEIGHTS)
        self._values = rows[["age_start", "hrql", "hrql_se"]].to_numpy(float)
        levels = levels_of_table(rows)
        self._matches: dict[str, tuple[str, dict[str, str | None]]] = {}
        """For each thing that the table varies by: the data's column, and each label's level."""
        for name in levels:
            self._match_group(name, levels[name].unique(), labels)
        if rows["location"].notna().any():
            self._match_places(rows["location"].dropna().unique(), labels)
        elif block.life_tables and labels["location"].nunique() > 1:
            self.notes.add(f"{self.heading} names no place, so every place takes the same weights.")
        self._sexes = set(rows["sex"].dropna()) or {"both"}
        self._sex_column = _sex_column(labels)
        self._note_sexes(rows["sex"].notna().any() or not sex_header(levels))
        matched = {column for column, _ in self._matches.values()} | {self._sex_column}
        if same := [column for column in block.groups if column not in matched]:
            self.notes.add(
                f"{self.heading} does not vary by {listed(same)}, so the gaps between those groups "
                "come from mortality alone."
            )
        levels = levels.assign(**{_PLACE: rows["location"], _SEX: rows["sex"].fillna("both")})
        keys = levels[[*self._matches, _SEX]].to_numpy(object)
        self._series: dict[tuple[Any, ...], dict[int, Array]] = {}
        for positions in rows.groupby(SERIES, dropna=False).indices.values():
            year = rows["year"].iat[positions[0]]
            years = self._series.setdefault(tuple(keys[positions[0]]), {})
            years[int(year) if pd.notna(year) else 0] = positions
        self._described: set[bytes] = set()

    def has(self, labels: Labels) -> bool:
        """Whether the table has weights for just these labels."""
        return self._key(labels, self._sex(labels)) in self._series

    def on(self, labels: Labels, year: int | None, ages: Array, *, drawn: bool = True) -> Array:
        """The estimate and any draws × ages. Groups that share a weight share its draws."""
        laid = [
            self._profile(years[_nearest(years, year)], ages, drawn).on({"age_start": ages}).values
            for years in self._found(labels)
        ]
        return laid[0] if len(laid) == 1 else (laid[0] + laid[1]) / 2

    def check(self, wanted: Iterable[tuple[Labels, int | None]]) -> None:
        """Refuse the labels that have no weights, and note the years that stand in for others."""
        lacking, moved = [], dict[str | None, set[tuple[int, int]]]()
        for labels, year in wanted:
            if not (found := self._found(labels)):
                columns = [column for column, _ in self._matches.values()]
                lacking.append(" / ".join(labels[c] for c in (*columns, self._sex_column) if c))
            for years in found:
                if year is None and len(years) > 1:
                    raise InputError(
                        f"{self.heading} has weights for {listed(sorted(years))}, and the groups "
                        'have no year. Keep one year with its `where`, or add "year" to `by`.'
                    )
                if year and (used := _nearest(years, year)) not in (0, year):
                    place = labels["location"] if self.block.life_tables else None
                    moved.setdefault(place, set()).add((year, used))
        if lacking:
            known = (
                " / ".join(key[:-1] if self._sexes == {"both"} else key) for key in self._series
            )
            names = listed(map(repr, dict.fromkeys(lacking)), 6)
            raise InputError(
                f"{self.heading} has no weights for {names}. "
                f"It has them for {listed(map(repr, known), 12)}. Use the same labels in both, or "
                "leave the group out with `where`."
            )
        for place, pairs in moved.items():
            asked, taken = (listed(sorted(set(side)), 5) for side in zip(*pairs, strict=True))
            gap = max(abs(year - used) for year, used in pairs)
            far = f" That is up to {gap} years away." if gap > _FAR_YEARS else ""
            self.notes.warn(
                "distant_year",
                f"{self.heading} has no weights for {asked}, so the nearest year's were used: "
                f"{taken}.{far}",
                place,
                only_if=bool(far),
            )

    def _found(self, labels: Labels) -> list[dict[int, Array]]:
        """The series of a group's own sex; for both sexes without one, that of each sex."""
        sex = self._sex(labels)
        if own := self._series.get(self._key(labels, sex)):
            return [own]
        each = [self._series.get(self._key(labels, one), {}) for one in SEXES]
        return each if sex == "both" and all(each) else []

    def _key(self, labels: Labels, sex: str | None) -> tuple[Any, ...]:
        return (*(found.get(labels[column]) for column, found in self._matches.values()), sex)

    def _sex(self, labels: Labels) -> str | None:
        if self._sexes == {"both"} or (len(self._sexes) == 1 and not self._sex_column):
            return min(self._sexes)
        return sex_of(labels[self._sex_column]) if self._sex_column else "both"

    def _profile(self, positions: Array, ages: Array, drawn: bool) -> AgeProfile:
        bands, weight, error = self._values[positions].T
        draws = None
        if drawn and not np.isnan(error).all():
            key = [each for each in self._rows[SERIES].iloc[positions[0]] if pd.notna(each)]
            random = self.sampling.stream("hrql", self.block.hrql, *key)
            draws = random.normal(weight, np.nan_to_num(error), (self.sampling.draws, len(bands)))
        total = Drawn.of(weight, {"age_start": bands}, draws, SURVEY)
        profile = AgeProfile(total, child_weight=self.block.child_weight).without_unasked()
        if (scheme := profile.bands.tobytes() + ages.tobytes()) not in self._described:
            self._described.add(scheme)
            profile.note_misfits(ages, self.heading, self.notes)
        return profile

    def _match_group(self, name: str, levels: Array, labels: pd.DataFrame) -> None:
        column = next((each for each in labels if plain(each) == plain(name)), None)
        if column := column or (_sex_column(labels) if plain(name) in SEX_HEADERS else None):
            found = {label: find_label(label, levels) for label in labels[column].unique()}
            self._matches[name] = column, found
        elif len(levels) > 1:
            raise InputError(
                f'{self.heading} has weights for each "{name}" '
                f"({listed(sorted(levels, key=natural_order))}), and life tables have no groups. "
                "Keep one with its `where`."
            )

    def _match_places(self, places: Array, labels: pd.DataFrame) -> None:
        """The data's column of places is the one that names the most of the table's."""
        known = {code: place for place in places if (code := country_code(place))}
        spelled = {label_key(place): place for place in places}

        def found(column: str) -> dict[str, str | None]:
            return {
                label: spelled.get(label_key(label))
                or (
                    None
                    if label.isdigit() or sex_of(label)
                    else known.get(country_code(label) or "")
                )
                for label in labels[column].unique()
            }

        columns = ["location"] if self.block.life_tables else list(labels)
        each = {column: found(column) for column in columns}
        counts = {column: sum(map(bool, own.values())) for column, own in each.items()}
        if self.block.life_tables or any(counts.values()):
            column = max(counts, key=counts.__getitem__)
            self._matches[_PLACE] = column, each[column]
        elif len(places) > 1:
            raise InputError(
                f"{self.heading} has weights for {listed(places)}, and no column of `by` or "
                "`groups` names any of them. Keep one place with its `where`, or add that column."
            )
        else:
            self.notes.add(f"Every group takes the weights of {places[0]}.")

    def unmatched_places(self) -> list[str]:
        """The table's places that are neither a country nor any of the data's."""
        _, found = self._matches.get(_PLACE, ("", {}))
        places = set(self._rows["location"].dropna()) - set(found.values())
        return sorted(place for place in places if not country_code(place))

    def _note_sexes(self, is_by_column: bool) -> None:
        if self._sex_column and self._sexes == {"both"} and is_by_column:
            self.notes.add(f"{self.heading} has the sexes together, so each takes those weights.")
        elif not self._sex_column and "both" not in self._sexes:
            taken = f"its {min(self._sexes)} weights" if len(self._sexes) == 1 else "their mean"
            self.notes.warn(
                "sex_not_given",
                f"{self.heading} has weights by sex, and the groups have no column of sexes, so "
                f"they take {taken}. If the file is of one sex, keep that one with the table's "
                "`where`.",
                only_if=len(self._sexes) > 1,
            )


def _sex_column(labels: pd.DataFrame) -> str | None:
    """The column that is called so; else one that holds women and men."""
    holding = (
        each for each in labels if set(map(sex_of, labels[each].unique())) - {"both"} == {*SEXES}
    )
    return sex_header(labels) or next(holding, None)


def _nearest(years: Iterable[int], wanted: int | None) -> int:
    """The earlier on a tie. A table with no years has the year 0."""
    return min(years, key=lambda year: (abs(year - (wanted or 0)), year))
