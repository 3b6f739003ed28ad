"""The four states of poor or not and healthy or not, in the full sample and in every replicate."""

from dataclasses import replace

import numpy as np

from lifeyears.contracts.poverty import STATES
from lifeyears.methods import Array, Indices
from lifeyears.models.drawn import Drawn
from lifeyears.models.surveys.tally import WEIGHT, Domain, Tallies, Tally
from lifeyears.notes import Notes
from lifeyears.problems import InputError, counted, listed
from lifeyears.readers.surveys.dimensions import Dimension

ANSWERS = Dimension("", "subgroup_health", "", ["0", "1"], ["unhealthy", "healthy"])
"""Those who answered on health, counted as two parts of the whole survey."""
INDEPENDENT = tuple(f"{state} if independent" for state in STATES)

_ADULT = 20
_ROUNDING = 1e-10


def states_domain(line: str) -> Domain:
    return Domain(line, subgroup="states")


def with_states(tallies: Tallies, notes: Notes) -> Tallies:
    """The tallies, with each line's four states in place of its answers on health."""
    found = dict(tallies)
    for line in [each.question for each in tallies if each == Domain(each.question)]:
        parts = [found.pop(Domain(line, subgroup=label), None) for label in ANSWERS.labels]
        if not any(parts):
            raise InputError(
                f'`healthy` is missing for everybody who counts under the line "{line}". Check its '
                "expression, and the join."
            )
        found[states_domain(line)] = _states(tallies[Domain(line)], parts, line, notes)
    return found


def _states(everybody: Tally, parts: list[Tally | None], line: str, notes: Notes) -> Tally:
    """Arrays here are replicates × (not poor, poor) × sexes × bands."""
    people = _sides(everybody)
    ill, healthy = (_sides(each)[: len(people)] if each else 0 * people for each in parts)
    answered, weight = ill + healthy, people.sum(axis=1, keepdims=True)
    # The side that is not poor is a difference, which rounding can leave just above nothing.
    nothing = _ROUNDING * weight[0]
    has_answers = answered[0] > nothing
    own = _ratio(healthy, answered, nothing)
    share = own.reshape(len(own), -1)[:, _lenders(has_answers)]
    overall = _ratio((people * share).sum(axis=1, keepdims=True), weight, nothing)
    totals = [
        people[:, side] * part[:, side]
        for health in (share, np.broadcast_to(overall, share.shape))
        for side in (0, 1)
        for part in (health, 1 - health)
    ]
    # A sex without any answer has no weight, and so no rows.
    is_asked = has_answers.any(axis=(0, 2))[:, None]
    values = np.stack([weight[:, 0], *totals], axis=1) * is_asked
    silent = everybody.everybody - sum(each.everybody for each in parts if each)
    _note_gaps(everybody, silent, people[0] > nothing, has_answers, line, notes)
    axes = {**everybody.totals.axes, "measure": (WEIGHT, *STATES, *INDEPENDENT)}
    return replace(everybody, totals=Drawn(values, axes, everybody.totals.sources))


def _sides(tally: Tally) -> Array:
    weight, poor = (tally.totals.at(measure=each).values for each in (WEIGHT, "poor"))
    return np.stack([weight - poor, poor], axis=1)


def _ratio(part: Array, whole: Array, nothing: Array) -> Array:
    """A cell that a replicate leaves empty keeps its full-sample value."""
    full = np.divide(part[0], whole[0], out=np.zeros_like(part[0]), where=whole[0] > nothing)
    found = np.broadcast_to(full.clip(0, 1), part.shape).copy()
    np.divide(part[1:], whole[1:], out=found[1:], where=whole[1:] > nothing)
    return found


def _lenders(has_answers: Array) -> Indices:
    """For each cell, the flat position of the one whose share of healthy people it takes."""
    lenders = np.zeros(has_answers.shape, int)
    for side, sex, band in np.ndindex(has_answers.shape):
        lending_side = side if has_answers[side, sex].any() else 1 - side
        if (bands := np.flatnonzero(has_answers[lending_side, sex])).size:
            nearest = bands[max(int(bands.searchsorted(band, "right")) - 1, 0)]
            cell = (lending_side, sex, nearest)
            lenders[side, sex, band] = np.ravel_multi_index(cell, has_answers.shape)
    return lenders


def _note_gaps(
    everybody: Tally, silent: int, has_people: Array, has_answers: Array, line: str, notes: Notes
) -> None:
    if silent:
        notes.add(
            f"`healthy` has no answer for {counted(silent, 'person', 'people')} of "
            f"{everybody.everybody:,}. They keep their own poverty, and take the health of those "
            "who answered in their sex, age band and side of the line."
        )
    for number, sex in enumerate(everybody.sexes):
        peopled, answered = has_people[:, number], has_answers[:, number]
        if not answered.any():
            notes.warn(
                "health_not_asked",
                f"Nobody {sex} has an answer in `healthy`, so pfle_health has no rows for that "
                "sex, or for both together.",
            )
            continue
        if (unasked := everybody.bands[peopled.any(axis=0) & ~answered.any(axis=0)]).size:
            notes.warn(
                "health_not_asked",
                f"Nobody {sex} has an answer in `healthy` in the bands from age {_ages(unasked)}. "
                "Each borrows the health of the nearest younger band with answers (or else older) "
                "on the same side of the line.",
                only_if=unasked[-1] >= _ADULT,
            )
        for side, name in enumerate(("not poor", "poor")):
            if (lacking := everybody.bands[peopled[side] & ~answered[side] & answered.any(0)]).size:
                lender = "nearest band's" if answered[side].any() else "other side's"
                notes.add(
                    f'Nobody {sex} and {name} under the line "{line}" has an answer in `healthy` '
                    f"in the bands from age {_ages(lacking)}, which borrow the {lender} health."
                )


def _ages(bands: Array) -> str:
    return listed(map(int, bands), None)
