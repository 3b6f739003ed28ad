"""The record of every row dropped, value filled and assumption made."""

from typing import NamedTuple


class Note(NamedTuple):
    location: str | None
    note: str
    is_warning: bool
    kind: str = "assumption"


class Notes:
    """Collects one step's notes, each once, for `marts.data_notes`."""

    def __init__(self) -> None:
        self.taken: dict[Note, None] = {}

    def add(self, sentence: str, location: str | None = None) -> None:
        self.taken[Note(location, sentence, is_warning=False)] = None

    def warn(
        self, kind: str, sentence: str, location: str | None = None, *, only_if: bool = True
    ) -> None:
        """Add a note that may mean a mistake in the inputs, so every run prints it too.

        `kind` is one of those in warning_kinds/. Unless `only_if` holds, it is a plain note.
        """
        self.taken[Note(location, sentence, bool(only_if), kind)] = None
