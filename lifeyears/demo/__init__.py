"""A seeded project of fictional places, in the publishers' own layouts."""

from pathlib import Path

from lifeyears.demo import appraisal, health, mortality, poverty, sources
from lifeyears.problems import InputError
from lifeyears.project.folders import Folders

DEFAULT_FOLDER = Path("lifeyears-demo")

_OPENING = """\
# The lifeyears demo. SYNTHETIC: every place, person and number here is made up.
synthetic = true
draws = 1000
seed = 1
"""


def write_demo(folder: Path) -> Path:
    """Write the demo, unless the folder has it already: any edits to it are the user's."""
    folders = Folders.of(folder)
    if folders.project_file.exists():
        if _OPENING.partition("\n")[0].encode() not in folders.project_file.read_bytes():
            raise InputError(f"{folders.root} holds another project. Give the demo a new folder.")
        return folders.root
    data = folders.root / "synthetic"
    try:
        data.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"the demo cannot be written to {folders.root}: {error.strerror}."
        ) from None
    blocks = [part.write(data) for part in (sources, mortality, poverty, health, appraisal)]
    # The project file appears last and whole, so an interrupted demo is written again.
    draft = folders.root / ".lifeyears.toml"
    draft.write_text("\n".join([_OPENING, *blocks]), encoding="utf-8")
    draft.replace(folders.project_file)
    return folders.root
