"""Every step of a project, each after the steps that it needs."""

from dataclasses import replace

from lifeyears.assets import appraisal, health, marts, mortality, poverty, sources
from lifeyears.assets.engine.step import Step
from lifeyears.project.model import Project

_PARTS = (sources, mortality, poverty, health, appraisal)


def project_steps(project: Project) -> list[Step]:
    accepted = project.accepted()
    steps = [
        replace(step, accepted=sorted(accepted[step.subject]))
        for part in _PARTS
        for step in part.steps(project)
    ]
    return [*steps, *marts.steps(project, steps)]
