"""A step of the analysis: what it needs, what it makes, and what decides its result."""

import hashlib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lifeyears.contracts.provenance import STAGED_NOTES, STAGED_SOURCES
from lifeyears.contracts.table import Contract
from lifeyears.project.block import Block

if TYPE_CHECKING:
    from lifeyears.assets.engine.writing import Work

Key = tuple[str, str]


@dataclass(frozen=True)
class Step:
    key: Key
    stage: str
    """The group on the lineage page: sources, staging, models or marts."""
    description: str
    build: Callable[["Work"], None]
    makes: Sequence[Contract]
    needs: Sequence[Key] = ()
    subject: str = ""
    """The heading of its block, such as `surveys.bolivia`, which starts its notes and errors."""
    settings: object = None
    """All that `build` uses of the project file. When its repr changes, the step is rebuilt."""
    paths: Sequence[str] = ()
    kinds: Sequence[str] = ("python",)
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
        return [*self.makes, STAGED_NOTES, *([STAGED_SOURCES] if self.paths else [])]

    @property
    def asset_path(self) -> list[str]:
        """The lineage page labels an asset by its last part alone, so that part says it all."""
        kind, name = map(safe_name, self.key)
        return [self.stage, name if self.mart else f"{kind}__{name}"]


def safe_name(name: str) -> str:
    """A block's name in the characters that Dagster and every file system accept."""
    safe = re.sub(r"[^a-z0-9_]+", "_", name.lower())[:60]
    return safe if safe == name else f"{safe}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def referenced(block: Block | None) -> list[Key]:
    """The steps that read the blocks which a block names."""
    references = block.references() if block else ()
    return list(dict.fromkeys((each.section, each.name) for each in references))
