"""The report: one HTML file, built from the marts alone, that opens offline."""

from pathlib import Path


def write_report(database: Path, target: Path) -> None:
    """Write the report on a published database, which is only read."""
    from lifeyears.report.page import render  # Altair is slow to import

    target.write_text(render(database), encoding="utf-8")
