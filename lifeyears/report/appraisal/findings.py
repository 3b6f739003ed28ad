"""Which policy ranks first, and at what aversion that changes."""

import pandas as pd

from lifeyears.problems import listed
from lifeyears.project.appraisal import BASELINE
from lifeyears.report.findings import Blocks, Findings, narrow, paragraphs

_FAMILIES = {"atkinson": ("Atkinson", "ε", 10.95, 100), "kolm": ("Kolm", "α", 0.15, 2)}
"""Each one's name, symbol and usual aversion, and how far a change of rank is sought."""


def appraisal_findings(
    policies: pd.DataFrame, curves: pd.DataFrame, switches: pd.DataFrame, blocks: Blocks
) -> Findings:
    rows, chosen = narrow(policies, analysis=list(blocks), family=list(_FAMILIES))
    name, symbol, usual, _ = _FAMILIES[str(chosen["family"])]
    rows, _ = narrow(rows, aversion=sorted(rows["aversion"], key=lambda each: abs(each - usual)))
    leaders = rows[rows["rank"] == 1]
    first = leaders.iloc[0]
    verb = "ranks first" if len(leaders) == 1 else "share first place"
    lead = (
        f"At an aversion to inequality of {symbol} = {first['aversion']:g} ({name}), "
        f"{listed(map(_called, leaders['policy']), 4)} {verb}."
    )
    details = []
    if len(leaders) == 1:
        own = {**chosen, "policy": first["policy"]}
        curve, turns = (
            frame[(frame[list(own)] == pd.Series(own)).all(axis=1)] for frame in (curves, switches)
        )
        details = [_worth(first), _chance(first), *_turns(first, curve, turns)]
    shown = next(each for each in rows["policy"] if each != BASELINE)
    opening = {"analysis": chosen["analysis"], "setting": first["setting"], "policy": shown}
    return opening, paragraphs(lead, details, policies, opening)


def _called(policy: str) -> str:
    return "changing nothing" if policy == BASELINE else f"“{policy}”"


def _worth(row: pd.Series) -> str:
    if row["policy"] == BASELINE:
        return ""
    return (
        f"Its net benefit is {_rounded(row['net_benefit_estimate'])} QALYs, and its effect on "
        f"inequality is worth {_rounded(row['equity_impact'])}."
    )


def _chance(row: pd.Series) -> str:
    chance = row["probability_best"]
    return f"It is first in {100 * round(chance, 3):g}% of the draws." if pd.notna(chance) else ""


def _turns(first: pd.Series, curve: pd.DataFrame, switches: pd.DataFrame) -> list[str]:
    """The nearest aversion on each side at which the leader gives way."""
    _, symbol, _, end = _FAMILIES[first["family"]]
    beaten, found = curve["aversion"][curve["rank"] > 1], []
    for side, way in (("Below", -1), ("Above", 1)):
        distance = way * (switches["switch"] - first["aversion"])
        nearest, lost = distance[distance > 0], way * (beaten - first["aversion"])
        lost = lost[lost > 0]
        # The marts hold each pair's lowest switch only. A later one shows in the curve's ranks.
        if nearest.size and not lost.min() < nearest.min():
            turn = switches.loc[nearest.idxmin()]
            rival = _called(turn["comparator"])
            found.append(f"{side} {symbol} = {turn['switch']:.4g}, {rival} overtakes it.")
        elif lost.size:
            found.append(f"At {symbol} = {beaten[lost.idxmin()]:g} it is no longer first.")
    return found or [f"No policy overtakes it at any {symbol} from 0 to {end}."]


def _rounded(qalys: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{float(f'{qalys:.3g}'):z,f}".rstrip("0").rstrip(".").replace("-", "−")
