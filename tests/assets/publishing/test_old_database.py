"""Replacing a database that another program holds, as happens on Windows."""

from pathlib import Path

import pytest
from refreshing import refresh

from lifeyears.assets.publishing.old_database import HeldError, log_of, rename_over


@pytest.fixture
def held(tmp_path, monkeypatch):
    draft, target, replace = tmp_path / "draft", tmp_path / "target", Path.replace
    for file in (draft, target, log_of(target)):
        file.write_text(file.name)

    def refuse(source, to):
        if to == target:
            raise PermissionError
        return replace(source, to)

    monkeypatch.setattr(Path, "replace", refuse)
    return draft, target


def test_a_database_that_cannot_be_replaced_keeps_its_log(held):
    with pytest.raises(HeldError, match="open in another program"):
        rename_over(*held)
    assert log_of(held[1]).read_text() == "target.wal"


def test_what_an_analyst_writes_during_the_wait_is_not_replaced(held):
    with pytest.raises(HeldError, match="was written to"):
        rename_over(*held, let_go=lambda: held[1].write_text("an analyst's table"))


def test_a_second_damaged_database_leaves_the_first(published):
    for content in (b"first", b"second"):
        published.database.write_bytes(content)
        refresh(published)
    kept = published.database.parent.glob("damaged*.duckdb")
    assert sorted(file.read_bytes() for file in kept) == [b"first", b"second"]
