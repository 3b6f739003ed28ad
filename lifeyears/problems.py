"""Bad input, reported with its place, its cause and the way out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """One or more things that the user must mend. The command line prints them and exits 2."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class CheckError(RuntimeError):
    """A mart failed one of its checks, so there are no results."""


class DataWarning(UserWarning):
    """Something in the inputs is possible but unlikely. A block's `accept` can name its `kind`."""

    def __init__(self, sentence: str, kind: str = "") -> None:
        super().__init__(sentence)
        self.kind = kind


class StepError(RuntimeError):
    """A mistake in a step's own code, such as reading a table that it does not need."""


class Problems:
    """Gathers problems, so that the user hears of them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, problem: str) -> None:
        self.found.append(problem)

    @contextmanager
    def gather(self, place: str = "") -> Iterator[None]:
        """Keep the problems that the block raises, each prefixed with `place`, and go on."""
        try:
            yield
        except InputError as error:
            self.found += [f"{place}: {each}" if place else each for each in error.problems]

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*dict.fromkeys(self.found))


def listed(items: Iterable[object], most: int | None = 8) -> str:
    """Items for a sentence: "a, b and c", or "a, b and 12 more"."""
    names = [str(item) for item in items]
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    spelling = {name.casefold(): name for name in known}
    if nearest := get_close_matches(word.casefold(), spelling, n=1):
        return f'Did you mean "{spelling[nearest[0]]}"?'
    return f"Choose from {listed(spelling.values(), 30)}." if spelling else "There are none."
