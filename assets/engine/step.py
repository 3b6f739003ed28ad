"""A step of the analysis: what it needs, what it makes, and the one call that does its work."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from lifeyears.contracts.provenance import SOURCES, STAGED_NOTES
from lifeyears.contracts.table import Contract
from lifeyears.models.rows import Piece
from lifeyears.project.block import Block

Key = tuple[str, str]


@dataclass(frozen=True)
class Step:
    key: Key
    stage: str
    """The group on the lineage page: sources, staging, models or marts."""
    description: str
    call: partial[Iterator[Piece]] | None
    """It takes a `Work`, and is made again when the repr of its other arguments changes. A mart
    with no call is the union of what the steps that it needs made under its name."""
    makes: Sequence[Contract]
    needs: Sequence[Key] = ()
    may_be_empty: Sequence[Contract] = ()
    """Those of `makes` for which no rows is a right answer."""
    subject: str = ""
    """The heading of its block, such as `surveys.bolivia`, which starts its notes and errors."""
    name_column: str = "analysis"
    """The column that is filled with the block's name, in the tables that have it."""
    paths: Sequence[str] = ()
    kinds: Sequence[str] = ("python",)
    shown_as: str = ""
    """A name for its work that several kinds of block share, such as `monte_carlo`."""
    settings: object = None
    """Anything else that decides its result."""
    accepted: Sequence[str] = ()
    """The kinds of warning that it files as plain notes."""
    is_volatile: bool = False
    """Whether it must run every time, as a download must. What follows reruns only on a change."""

    @property
    def mart(self) -> Contract | None:
        return self.makes[0] if self.stage == "marts" else None

    @property
    def tables(self) -> list[Contract]:
        """What it makes, with the notes and the record of files that any step may leave."""
        if self.mart:
            return [self.mart]
        return [*self.makes, STAGED_NOTES, *([SOURCES] if self.paths else [])]

    @property
    def folder(self) -> list[str]:
        kind, name = map(safe_name, self.key)
        return [self.stage, name if self.mart else f"{kind}__{name}"]

    @property
    def asset_path(self) -> list[str]:
        """The lineage page labels an asset by its last part alone, so that part says it all."""
        kind, name = map(safe_name, self.key)
        return [self.stage, kind, f"{self.shown_as}__{name}"] if self.shown_as else self.folder

    def promises_rows(self, table: Contract) -> bool:
        return table in self.makes and table not in self.may_be_empty


def safe_name(name: str) -> str:
    """A block's name in the characters that Dagster and every file system accept."""
    safe = re.sub(r"[^a-z0-9_]+", "_", name.lower())[:60]
    return safe if safe == name else f"{safe}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def referenced(block: Block | None, *sections: str) -> list[Key]:
    """The steps that read the blocks which a block names: all, or those of some sections."""
    keys = ((each.section, each.name) for each in (block.references() if block else ()))
    return [key for key in dict.fromkeys(keys) if not sections or key[0] in sections]
