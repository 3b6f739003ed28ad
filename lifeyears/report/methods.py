"""A paragraph on this project's methods, with its references, for an author to paste."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import pandas as pd

from lifeyears.problems import counted, listed
from lifeyears.project.block import as_list
from lifeyears.project.poverty_line import PovertyLine
from lifeyears.report.health.labels import LIFE, Expectancy
from lifeyears.report.marts import Marts
from lifeyears.report.poverty.pickers import line_in_words

Keys = Mapping[str, Any]

# Each work under the words by which the paragraph cites it.
_WORKS = {
    "Arriaga 1984": "Arriaga EE (1984). Measuring and explaining the change in life expectancies. "
    "Demography 21: 83–96.",
    "Cazals, Florens and Simar 2002": "Cazals C, Florens J-P, Simar L (2002). Nonparametric "
    "frontier estimation: a robust approach. Journal of Econometrics 106: 1–25.",
    "Cookson and others 2020": "Cookson R, Griffin S, Norheim OF, Culyer AJ, editors (2020). "
    "Distributional Cost-Effectiveness Analysis: Quantifying Health Equity Impacts and Trade-Offs. "
    "Oxford University Press.",
    "NICE 2022": "National Institute for Health and Care Excellence (2022). NICE health technology "
    "evaluations: the manual (PMG36).",
    "Petrie, Tang and Rao 2009": "Petrie D, Tang KK, Rao DSP (2009). Measuring Avoidable Health "
    "Inequality with Realization of Conditional Potential Life Years (RCPLY). School of Economics "
    "Discussion Paper 395, University of Queensland.",
    "Rao and Wu 1988": "Rao JNK, Wu CFJ (1988). Resampling inference with complex survey data. "
    "Journal of the American Statistical Association 83: 231–241.",
    "Riumallo-Herl, Canning and Salomon 2018": "Riumallo-Herl C, Canning D, Salomon JA (2018). "
    "Measuring health and economic wellbeing in the Sustainable Development Goals era: development "
    "of a poverty-free life expectancy metric and estimates for 90 countries. Lancet Global Health "
    "6: e843–58.",
    "Sullivan 1971": "Sullivan DF (1971). A single index of mortality and morbidity. HSMHA Health "
    "Reports 86: 347–354.",
    "Tang, Petrie and Rao 2007": "Tang KK, Petrie D, Rao DSP (2007). Measuring health inequalities "
    "between genders and age groups with Realization of Potential Life Years (RePLY). Bulletin of "
    "the World Health Organization 85: 681–688.",
    "Wagstaff 2005": "Wagstaff A (2005). The bounds of the concentration index when the variable "
    "of interest is binary, with an application to immunization inequality. Health Economics 14: "
    "429–432.",
}
_COMPARED = {
    "sexes": "women and men",
    "years": "two years",
    "places": "each place and a reference place",
    "frontier": "each place and its frontiers",
}


@dataclass(frozen=True)
class Methods:
    paragraph: str
    references: list[str]


def methods(marts: Marts) -> Methods:
    writer = _Writer(marts)
    about = marts.frame("about").iloc[0]
    sentences = [
        "The data are synthetic." if about["is_synthetic"] else "",
        f"The analysis used lifeyears {about['product_version']}.",
        *writer.life_tables(),
        *writer.frontiers(),
        *writer.poverty(),
        *writer.health(),
    ]
    if marts.frame("intervals")["has_intervals"].item():
        sentences.append(
            f"Each 95% interval runs from the 2.5th to the 97.5th percentile of {about['draws']:,} "
            f"draws, with the seed {about['seed']}."
        )
    paragraph = " ".join(filter(None, sentences))
    return Methods(paragraph, [work for words, work in _WORKS.items() if words in paragraph])


class _Writer:
    """The defaults that it states are the project file's, which no release changes."""

    def __init__(self, marts: Marts) -> None:
        self.blocks = marts.settings
        self.files, self.extents = marts.frame("sources"), marts.frame("extents")
        self.places = marts.frame("places").set_index("location")["place"]

    def life_tables(self) -> Iterator[str]:
        for name, keys in self.blocks("life_tables").items():
            called = f" (“{name}”)" if len(self.blocks("life_tables")) > 1 else ""
            closed = f", closed at age {keys['open_age']}" if "open_age" in keys else ""
            abridged = ", abridged to five-year bands" if keys.get("abridge") else ""
            yield (
                f"Life tables{called} for {self._extent('life_tables', name)} came from "
                f"{self._files('life_tables', name)}{abridged}{closed}."
            )
        for keys in self.blocks("gaps").values():
            yield (
                f"The gap in life expectancy between {_COMPARED[keys['between']]} was split by age "
                "(Arriaga 1984), as the mean of both directions."
            )

    def frontiers(self) -> Iterator[str]:
        for name, keys in self.blocks("frontier").items():
            estimator = {
                "dea": "data envelopment analysis with variable returns to scale",
                "sfa": "a normal and half-normal stochastic frontier",
                "order_m": f"an order-m frontier with m = {keys.get('m', 25)} (Cazals, Florens and "
                "Simar 2002)",
            }[keys.get("method", "dea")]
            inputs = (
                it if isinstance(it, dict) else {"indicator": it} for it in as_list(keys["inputs"])
            )
            named = listed(
                f"{'the logarithm of ' * it.get('log', True)}{it['indicator']}, from "
                f"{self._files('indicators', it['indicator'])}"
                for it in inputs
            )
            years = keys.get("years_before", 10)
            window = f", averaged over the {counted(years, 'year')} before" if years else ""
            yield (
                "Realization of potential life years (RePLY; Tang, Petrie and Rao 2007) and of "
                "conditional potential life years (RCPLY; Petrie, Tang and Rao 2009) was computed "
                f"for {self._extent('frontier', name)}{self._tables(keys)}. The frontier of each "
                f"sex and age was found by {estimator}, on {named}{window}."
            )
            if least := keys.get("min_population"):
                yield f"Places of fewer than {least:,.0f} people set no frontier."
            if excluded := keys.get("exclude"):
                yield f"The frontier left out {listed(as_list(excluded), None)}."
            if keys.get("age_at_death") == "interval_start":
                yield "Deaths were dated at the start of their age interval."
            if change := keys.get("change"):
                yield (
                    f"The change in life expectancy from {min(change)} to {max(change)} was split "
                    "into the frontier's progress, resources and performance by Shapley values."
                )
        if self.blocks("frontier"):
            yield "Inequality within a place was measured by Wagstaff's index (Wagstaff 2005)."
        if self.blocks("regression"):
            yield "Regressions across places used least squares with robust (HC1) errors."

    def poverty(self) -> Iterator[str]:
        surveys = self.blocks("surveys")
        if surveys:
            named = listed(
                f"{self.places.get(keys['location'], keys['location'])} {keys['year']}"
                for keys in surveys.values()
            )
            yield f"Poverty by sex and age came from {counted(len(surveys), 'survey')}: {named}."
        if any("files" in it and "replicate_weights" not in it for it in surveys.values()):
            yield "Sampling error was estimated by a bootstrap of the design (Rao and Wu 1988)."
        if any("replicate_weights" in keys for keys in surveys.values()):
            yield "Where a survey has its own replicate weights, they gave its sampling error."
        asked = (as_list(keys.get("lines", [])) for keys in self.blocks("pfle").values())
        has_dollars = any(PovertyLine.parse(it).kind == "dollar" for it in chain(*asked))
        needs_prices = any("files" in it and "conversion" not in it for it in surveys.values())
        if has_dollars and needs_prices and (prices := self.blocks("prices")):
            yield (
                "Dollar lines were converted with consumer prices from "
                f"{self._files('indicators', prices['cpi'])} and purchasing power parities from "
                f"{self._files('indicators', prices['ppp'])}."
            )
        for keys in self.blocks("pfle").values():
            has_surveys = bool(keys.get("surveys", surveys))
            lines = as_list(keys.get("lines", "national")) if has_surveys else []
            names = map(line_in_words, dict.fromkeys([*lines, *keys.get("headcounts", {})]))
            yield (
                "Poverty-free life expectancy (Riumallo-Herl, Canning and Salomon 2018) was "
                f"computed by Sullivan's method (Sullivan 1971){self._tables(keys)}, under "
                f"{listed(names, None)}."
            )
            for indicator in keys.get("headcounts", {}).values():
                yield (
                    f"It was {'also ' * has_surveys}approximated from the headcounts in "
                    f"{self._files('indicators', indicator)}, taken to hold at every age."
                )
        if any("healthy" in keys for keys in surveys.values()):
            yield "Years of life were also split by poverty and ill health together."

    def health(self) -> Iterator[str]:
        for name, keys in self.blocks("hale").items():
            groups = f" by {listed(as_list(keys['groups']))}" if keys.get("groups") else ""
            data = (
                self._files("life_tables", keys["life_tables"])
                if "life_tables" in keys
                else self._files("hale", name)
            )
            if "hrql" in keys:
                data += f", with quality of life from {self._files('hrql', keys['hrql'])}"
            kind = Expectancy.of(keys, self.blocks("hrql"))
            how = "" if kind.meaning == LIFE.meaning else " by Sullivan's method (Sullivan 1971)"
            yield f"{kind.in_full}{groups} was computed{how} from {data}."
            if keys.get("pool_years", 1) > 1:
                yield f"Years were pooled in rolling windows of {keys['pool_years']}."
            if keys.get("convention") == "handbook":
                yield "Deaths were placed at the middle of each age band, the last one included."
            if rate := keys.get("discount_rate"):
                yield f"Future years were discounted at {100 * rate:g}% a year."
            if groups and "population" in keys["columns"]:
                yield (
                    "Inequality between the groups was measured as in Cookson and others 2020, "
                    f"with an Atkinson aversion of {listed(as_list(keys.get('atkinson', 10.95)))} "
                    f"and a Kolm aversion of {listed(as_list(keys.get('kolm', 0.15)))}."
                )
        for keys in self.blocks("appraisal").values():
            cost = (
                f", with {keys['threshold']:,} spent to displace one" if "threshold" in keys else ""
            )
            yield (
                f"Distributional cost-effectiveness analysis (Cookson and others 2020) compared "
                f"{counted(len(keys['policies']), 'policy', 'policies')} with the baseline, in "
                f"quality-adjusted life years{cost}."
            )
        if self.blocks("shortfall"):
            yield "The shortfall in quality-adjusted life years was weighted as in NICE 2022."

    def _tables(self, keys: Keys) -> str:
        """Which life tables a block uses, if the project has a choice."""
        names = listed(f"“{name}”" for name in as_list(keys["life_tables"]))
        return f", on the life tables {names}" if len(self.blocks("life_tables")) > 1 else ""

    def _files(self, section: str, name: str) -> str:
        """A block's files, by what they are: a release shows in a file's name or its date."""
        rows = self.files[self.files["source"] == f"{section}.{name}"]
        names = [file.rpartition("/")[2].partition("?")[0] for file in rows["file"]]
        details = [
            *rows["title"].dropna().unique()[:1],
            *rows["layout"].unique(),
        ]
        if pd.notna(date := rows["retrieved_at"].max()):
            details.append(f"downloaded on {date.day} {date:%B %Y}")
        files = listed(dict.fromkeys(names)) if len(names) < 4 else counted(len(names), "file")
        return f"{files} ({'; '.join(details)})"

    def _extent(self, section: str, name: str) -> str:
        row = self.extents.set_index(["section", "block"]).loc[section, name]
        first, last = row["first_year"], row["last_year"]
        years = f"in {first}" if first == last else f"from {first} to {last}"
        return f"{counted(row['places'], 'place')} {years}"
