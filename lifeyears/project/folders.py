"""Where things are in a project's folder. Light enough for commands that must start at once."""

import os
from dataclasses import dataclass
from pathlib import Path

PROJECT_FILE = "lifeyears.toml"


@dataclass(frozen=True)
class Folders:
    root: Path

    @classmethod
    def of(cls, path: Path) -> "Folders":
        """The project at `path`, which is its folder or its project file."""
        path = path.expanduser().absolute()
        return cls((path.parent if path.name == PROJECT_FILE else path).resolve())

    @property
    def project_file(self) -> Path:
        return self.root / PROJECT_FILE

    @property
    def output(self) -> Path:
        return self.root / "output"

    @property
    def database(self) -> Path:
        return self.output / "lifeyears.duckdb"

    @property
    def report(self) -> Path:
        return self.output / "report.html"

    @property
    def previous(self) -> Path:
        """The database as it was before the marts last changed."""
        return self.output / "previous.duckdb"

    @property
    def pending(self) -> Path:
        """A new database that could not be published, because a writer held the old one."""
        return self.output / "pending.duckdb"

    @property
    def damaged(self) -> Path:
        return self.output / "damaged.duckdb"

    @property
    def drafts(self) -> Path:
        """Beside the output, because a rename is atomic only within one file system."""
        return self.output / ".drafts"

    @property
    def work(self) -> Path:
        """Intermediate tables, downloads and run history. Deleting it loses no result."""
        return self.root / ".lifeyears"

    @property
    def tables(self) -> Path:
        return self.work / "tables"

    @property
    def locks(self) -> Path:
        return self.work / "locks"

    @property
    def history(self) -> Path:
        """The project's own DAGSTER_HOME."""
        return self.work / "history"

    @property
    def history_is_cleared(self) -> Path:
        """Absent from a history that release 1 began, which may hold secrets."""
        return self.history / "cleared"

    @property
    def receipt(self) -> Path:
        return self.work / "published.json"

    def relative(self, file: Path | str) -> str:
        """A file's path from the project's folder, or in full if it is on another drive."""
        try:
            return Path(os.path.relpath(file, self.root)).as_posix()
        except ValueError:
            return Path(file).as_posix()
