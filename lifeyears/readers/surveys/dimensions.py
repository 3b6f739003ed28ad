"""The subgroups of a survey: each entry of `groups`, and the labels that it has."""

from collections import Counter
from dataclasses import dataclass

from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.quoting import identifier, literal
from lifeyears.readers.surveys.questions import Questions
from lifeyears.readers.surveys.sample import Sample


@dataclass(frozen=True)
class Dimension:
    """An entry of `groups`. Its `column` in `people` holds positions in `codes` and `labels`."""

    name: str
    column: str
    position: str
    """SQL for that column."""
    codes: list[str]
    labels: list[str]
    """The codes' labels in a Stata or SPSS file, or else the codes."""
    unlabelled: int = 0
    """The people who are in none of its subgroups."""

    def note_gaps(self, notes: Notes) -> None:
        """For an analysis that reports each subgroup as it is spelled."""
        key = f"`groups.{self.name}`"
        if self.unlabelled:
            people = counted(self.unlabelled, "person", "people")
            notes.add(f"{key} is missing for {people}, left out of its subgroups only.")
        spellings = Counter(" ".join(code.casefold().split()) for code in self.codes)
        if twins := [spelling for spelling, count in spellings.items() if count > 1]:
            notes.warn(
                "label_spellings",
                f"{key} spells {listed(twins)} in several ways, each of which is a subgroup. To "
                "merge them, write lower(...) around its expression.",
            )


EVERYBODY = Dimension("", "subgroup_0", "0::SMALLINT", [""], [""])


def dimensions_of(sample: Sample, questions: Questions, kept: str) -> list[Dimension]:
    """First the whole survey, whose one subgroup has no name."""
    named = enumerate(questions.groups, start=1)
    return [EVERYBODY, *(_dimension(sample, questions, kept, *each) for each in named)]


def _dimension(
    sample: Sample, questions: Questions, kept: str, number: int, name: str
) -> Dimension:
    column, most = identifier(f"groups.{name}"), questions.most_subgroups
    blanks = ", ".join(map(literal, questions.no_labels))
    found = sample.run(
        f"SELECT if(trim({column}::VARCHAR) IN ({blanks}), NULL, {column}::VARCHAR), count(*), "
        f"any_value({column}) FROM members WHERE {kept} "
        f"GROUP BY 1 ORDER BY 1 NULLS FIRST LIMIT {most + 2}"
    ).fetchall()
    unlabelled = found.pop(0)[1] if found[0][0] is None else 0
    if not 0 < len(found) <= most:
        raise InputError(
            f"`groups.{name}` has {f'over {most:,}' if found else 'no'} values. Name a column such "
            "as region, or put numbers into bands with CASE."
        )
    value_labels = sample.value_labels(questions.groups[name])
    codes = [
        text if isinstance(value, str) else text.removesuffix(".0") for text, _, value in found
    ]
    labels = [
        value_labels.get(value) or code for code, (*_, value) in zip(codes, found, strict=True)
    ]
    texts = ", ".join(literal(text) for text, *_ in found)
    position = f"(list_position([{texts}], {column}::VARCHAR) - 1)::SMALLINT"
    labels = labels if len(set(labels)) == len(labels) else codes
    return Dimension(name, f"subgroup_{number}", position, codes, labels, unlabelled)
