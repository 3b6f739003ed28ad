"""Where things are in a project's folder. Light enough for commands that must start at once."""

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
    def work(self) -> Path:
        """Intermediate tables, downloads and run history. Deleting it loses no result."""
        return self.root / ".lifeyears"
