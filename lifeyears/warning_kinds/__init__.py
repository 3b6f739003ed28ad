"""Every kind of warning, with what it means and what to do about it. A file holds one subject's."""

import tomllib
from functools import cache
from importlib.resources import files


@cache
def by_subject() -> dict[str, dict[str, str]]:
    subjects: dict[str, dict[str, str]] = {}
    for file in sorted(files(__name__).iterdir(), key=lambda each: each.name):
        if file.name.endswith(".toml"):
            for subject, kinds in tomllib.loads(file.read_text(encoding="utf-8")).items():
                subjects.setdefault(subject, {}).update(kinds)
    return subjects


def known_kinds() -> list[str]:
    return [kind for kinds in by_subject().values() for kind in kinds]
