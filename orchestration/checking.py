"""`lifeyears check`: the steps that read the inputs, run in a temporary folder."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.progress import MofNCompleteColumn

from lifeyears.assets.engine.building import InputChangedError, build
from lifeyears.assets.engine.step import Key, Step
from lifeyears.assets.engine.store import Store
from lifeyears.assets.graph import project_steps
from lifeyears.assets.publishing.gates import FiledNote, notes_of_step
from lifeyears.expectations.project_checks import vet_checks
from lifeyears.orchestration.summary import print_warnings
from lifeyears.problems import InputError, Problems, counted, listed
from lifeyears.project.folders import Folders
from lifeyears.project.model import Project
from lifeyears.terminal import progress_bar


@dataclass(frozen=True)
class _WithTablesApart(Folders):
    scratch: Path

    @property
    def tables(self) -> Path:
        return self.scratch


def check_inputs(project: Project, *, strict: bool) -> None:
    problems, steps = Problems(), _reading_steps(project_steps(project))
    with problems.gather():
        vet_checks(project)
    notes: list[FiledNote] = []
    read: set[Key] = set()
    with TemporaryDirectory() as scratch, progress_bar(MofNCompleteColumn()) as bar:
        store = Store(_WithTablesApart(project.folders.root, Path(scratch)), steps)
        ready = (step for step in bar.track(steps, description="") if read.issuperset(step.needs))
        for step in ready:
            try:
                with problems.gather(step.subject):
                    build(step, store)
                    notes += notes_of_step(step, store)
                    read.add(step.key)
            except InputChangedError as error:
                problems.add(str(error))
    print_warnings(notes)
    unread = dict.fromkeys(step.subject for step in steps if not read.issuperset(step.needs))
    if unread:
        print(f"Not fully checked, because of the errors below: {listed(unread)}.")
    problems.raise_any()
    warnings = counted(len({note for note in notes if note.is_warning}), "warning")
    if strict and any(note.is_warning for note in notes):
        raise InputError(f"the inputs raise {warnings}, which --strict does not allow.")
    print(f"The inputs can be read, with {warnings}. A run also judges the results.")


def _reading_steps(steps: list[Step]) -> list[Step]:
    """Those that read files or line up their rows, and those that they cannot do without."""
    wanted: set[Key] = set()
    for step in reversed(steps):
        if step.key in wanted or step.paths or step.stage in ("sources", "staging"):
            wanted |= {step.key, *step.needs}
    return [step for step in steps if step.key in wanted]
