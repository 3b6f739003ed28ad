"""How a survey's own replicate weights become draws, and an exact standard error."""

from dataclasses import dataclass, field

import numpy as np

from lifeyears.methods import Array
from lifeyears.models.drawn import SURVEY, Drawn, Replicates, Sampling
from lifeyears.models.rows import Axes
from lifeyears.models.surveys.age_profile import AgeProfile


@dataclass(frozen=True)
class Design:
    """Replicates are no draws: they may be few, and a jackknife's vary far too little."""

    survey: str
    scales: Array
    """c in the variance Σ c·(θ_r − θ)², for each replicate."""
    deviates: Array
    """Standard normals, draws × replicates, which all of the survey's results share."""

    @classmethod
    def of(cls, survey: str, scales: Array, sampling: Sampling) -> "Design":
        random = sampling.stream("survey", survey)
        return cls(survey, scales, random.standard_normal((sampling.draws, len(scales))))

    def drawn(self, shares: Drawn) -> Drawn:
        """Normal draws with that variance, from shares in the full sample and in each replicate."""
        estimate = shares.values[:1]
        steps = (np.sqrt(self.scales) * (shares.values[1:] - estimate).T).T
        values = np.concatenate([estimate, estimate + np.tensordot(self.deviates, steps, 1)])
        replicates = Replicates(self.survey, np.concatenate([estimate, estimate + steps]))
        return Drawn(values, shares.axes, SURVEY, replicates)


@dataclass(frozen=True)
class ReplicatedProfile(AgeProfile):
    """Its totals are under each replicate weight. They are drawn once they have become shares."""

    design: Design = field(kw_only=True)

    def on(self, axes: Axes) -> Drawn:
        return self.design.drawn(AgeProfile(self.total, self.people).on(axes))
