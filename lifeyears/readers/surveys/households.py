"""A survey's households: how many live together, and whether they look like households."""

from math import exp, sqrt
from typing import Any

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted
from lifeyears.project.survey import Survey
from lifeyears.readers.surveys.people import People, SqlFiles

_FEWEST_TO_JUDGE = 30
_SMALLEST_MEAN_SIZE, _LARGEST_MEAN_SIZE = 1.2, 12
_MOST_IN_PAIRS = 0.01
_MOST_ODD = 0.05
"""The share of households, or of their members, in which an oddity may well be real."""
_GROWTH_WITH_SIZE = {
    ("welfare", "person"): (0, 1.15),
    ("welfare", "household"): (0.9, 99),
    ("national_line", "person"): (0, 1.15),
    ("national_line", "household"): (1.1, 99),
}
"""An amount in households of four or more, over that in those of one or two: least and most."""


def join_households(people: People, survey: Survey, sql: SqlFiles, notes: Notes) -> None:
    """Make the view `people_in_households`, which adds `household_size` where it is needed."""
    sample, rows = people.sample, "SELECT *, size AS household_size FROM people"
    if survey.household:
        line = survey.national_line
        sample.run(
            f"CREATE TEMP TABLE households AS\n{sql('staging/survey_households')}",
            has_scale=bool(survey.equivalence_scale),
            line_is_per_household=bool(line and line.per == "household"),
            has_stated_size="stated_size" in people.spares,
        )
        found = sample.connection.sql(sql("staging/survey_household_summary"))
        [summary] = found.to_arrow_table().to_pylist()
        if not survey.has_ages:
            _refuse_repeats(summary["shared"], sample.file_names)
        elif summary["households"]:
            _Review(people, survey, summary, notes).run()
            if survey.needs_size:
                sizes = "SELECT household, household_size FROM households"
                rows = f"FROM people LEFT JOIN ({sizes}) USING (household)"
    elif survey.has_ages and "stated_size" in people.spares and not _has_children(people):
        _warn_of_rows(
            f'Nobody is a child, and there is a column "{people.spares["stated_size"]}"', notes
        )
    sample.run(f"CREATE TEMP VIEW people_in_households AS {rows}")


class _Review:
    """What a file of people shows about its households, from the row of their summary."""

    def __init__(self, people: People, survey: Survey, found: dict[str, Any], notes: Notes) -> None:
        self.people, self.survey, self.found, self.notes = people, survey, found, notes
        self.count = found["households"]
        has_window = bool(survey.welfare and "partition" in survey.welfare.value.lower())
        self.members_matter = survey.needs_size or has_window

    def run(self) -> None:
        self._agreement()
        self._identity()
        if not self._are_single_rows():
            self._sizes()
            self._growth("welfare")
            self._growth("national_line")

    def _agreement(self) -> None:
        found, survey, notes = self.found, self.survey, self.notes
        if found["on_one_row"] > found["shared"] / 2:
            notes.warn(
                "welfare_on_one_row",
                f"In {counted(found['on_one_row'], 'household')} only one member has `welfare`, "
                'and the others were left out. To share it, write "max(income) OVER (PARTITION BY '
                'household_id)".',
            )
        if count := found["welfare_differs"]:
            fault = (
                f"members disagree on `welfare` in {counted(count, 'household')} of "
                f"{self.people.sample.file_names}"
            )
            if survey.equivalence_scale or (survey.welfare and survey.welfare.per == "household"):
                raise InputError(
                    f"{fault}. If ids repeat between places or rounds, list all their parts in "
                    "`household`. If it is each person's own income, write "
                    '"sum(income) OVER (PARTITION BY household_id)" with per = "household".'
                )
            notes.warn(
                "welfare_disagrees",
                f"The {fault}. It should be the household's per head, not each person's own.",
            )
        if count := found["scale_differs"]:
            notes.warn(
                "welfare_disagrees",
                f"The members disagree on `equivalence_scale` in {counted(count, 'household')}. It "
                "should be the whole household's size in adult equivalents. To add up their own "
                'factors, write "sum(factor) OVER (PARTITION BY household_id)".',
            )
        if count := found["line_differs"]:
            notes.warn(
                "welfare_disagrees",
                f"The members disagree on `national_line` in {counted(count, 'household')}, though "
                "it is per household.",
            )

    def _identity(self) -> None:
        found, notes = self.found, self.notes
        if count := found["scattered"]:
            notes.warn(
                "household_ids",
                f"In {counted(count, 'household')} of {self.count:,}, the members are in different "
                "sampling units or strata. If ids repeat between clusters, list all their parts "
                "in `household`, and in any PARTITION BY.",
                only_if=self.members_matter or count > _MOST_ODD * self.count,
            )
        if found["shared"] < _FEWEST_TO_JUDGE:
            return
        if found["of_one_age"] > 0.9 * found["shared"]:
            notes.warn(
                "household_ids",
                f"All members have the same `age` in {found['of_one_age']:,} of the "
                f"{found['shared']:,} households with several. It may be the head's age.",
            )
        elif found["in_pairs"] > min(
            _MOST_ODD * found["shared"], 5 + _MOST_IN_PAIRS * found["shared"]
        ):
            notes.warn(
                "people_repeated",
                f"In {counted(found['in_pairs'], 'household')} of {self.count:,}, every member's "
                "age and sex appear twice, as if their rows were repeated. Look for a copy among "
                "`files`.",
            )

    def _are_single_rows(self) -> bool:
        mean = self.found["members"] / self.count
        is_single = self.count >= _FEWEST_TO_JUDGE and mean < _SMALLEST_MEAN_SIZE
        if (
            is_single
            and (self.members_matter or self.found["size_differs"])
            and not self.people.parted
        ):
            _warn_of_rows(f"The mean household has {mean:.2f} rows", self.notes)
        return is_single and not self.people.parted

    def _sizes(self) -> None:
        found, parted, notes = self.found, self.people.parted, self.notes
        if (mean := found["members"] / self.count) > _LARGEST_MEAN_SIZE:
            notes.warn(
                "household_size",
                f"The mean household has {mean:.1f} members, where 2 to 9 is usual. If ids repeat "
                "between places or rounds, list all their parts in `household`.",
            )
        if parted and self.members_matter:
            notes.warn(
                "where_splits_households",
                f"`where` takes {counted(parted, 'person', 'people')} out of households that stay, "
                "which are then smaller, with more welfare per head. That is right for servants "
                "and lodgers. To study some members only, use `groups`.",
                only_if=parted > _MOST_ODD * (found["members"] + parted),
            )
        elif count := found["size_differs"]:
            notes.warn(
                "household_size",
                f'The column "{self.people.spares["stated_size"]}" differs from the count of '
                f"members in {counted(count, 'household')} of {self.count:,}. Check `household`, "
                "`from` and `where`, and that the files hold every member once.",
                only_if=count > _MOST_ODD * self.count and not parted,
            )

    def _growth(self, key: str) -> None:
        """A household's total grows with its size, and an amount per head does not."""
        amount, classes = getattr(self.survey, key), self.found["by_size"] or ()
        judged = [each[key] for each in classes if each[key]["count"] >= _FEWEST_TO_JUDGE]
        if not amount or len(judged) < 2:
            return
        small, large = judged
        growth = exp(large["mean"] - small["mean"])
        doubt = exp(3 * sqrt(sum(each["variance"] / each["count"] for each in (small, large))))
        least, most = _GROWTH_WITH_SIZE[key, amount.per]
        if growth / doubt > most or growth * doubt < least:
            other = "household" if amount.per == "person" else "person"
            self.notes.warn(
                "amount_per",
                f"`{key}` is taken per {amount.per}, but in households of four or more it is "
                f"{growth:.2f} times that in households of one or two, as an amount per {other} "
                f'would be. If it is, write {key} = {{ value = ..., per = "{other}" }}.',
            )


def _has_children(people: People) -> bool:
    return any(age is not None and age < 10 for age in people.census.by_age)


def _warn_of_rows(sign: str, notes: Notes) -> None:
    notes.warn(
        "rows_are_households",
        f"{sign}, so the file may have one row for each household. If so, write "
        'rows = "households", and name the column of their members in `size`.',
    )


def _refuse_repeats(count: int, files: str) -> None:
    if count:
        raise InputError(
            f'rows = "households", but there are several rows for {counted(count, "household")} in '
            f"{files}. If the rows are people, remove `rows` and `size`. If ids repeat between "
            "places, list all their parts in `household`."
        )
