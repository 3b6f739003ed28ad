"""Whether a table's age bands follow one another, with no overlap and no hole."""

import numpy as np

from lifeyears.methods import Array


def band_fault(starts: Array, ends: Array, other_starts: Array) -> str | None:
    """What is wrong with the bands, if anything. An end that the labels did not give is NaN.

    `other_starts` are the ages at which bands start in any of the source's tables.
    """
    if len(starts) < 2:
        return f"has only one age band, from {starts[0]:g}"
    if other_starts.min() < starts[0]:
        return f"lacks the band from age {other_starts.min():g}, which other tables have"
    if ends[-1] in other_starts:
        return f"lacks the band from age {ends[-1]:g}, which other tables have"
    widths = np.diff(starts)
    for band, (start, end, following) in enumerate(zip(starts, ends, starts[1:], strict=False)):
        if end > following:
            return f"has overlapping ages: the band from {start:g} runs past {following:g}"
        if end < following:
            return f"lacks the band from age {end:g}"
        if np.isnan(end):
            if (skipped := other_starts[(other_starts > start) & (other_starts < following)]).size:
                return f"lacks the band from age {skipped.min():g}, which other tables have"
            if width := _usual_width(starts, widths, band):
                return (
                    f"seems to lack the band from age {start + width:g} (if that one is wider "
                    f"than the rest, label it {start:g}-{following - 1:g})"
                )
    return None


def _usual_width(starts: Array, widths: Array, band: int) -> float | None:
    """The width of the run that a band interrupts by being a multiple of it."""
    # The abridged table's 0 and 1–4 are together the first of its five-year bands.
    run = np.where((starts[:-1] == 1) & (widths == 4), 5, widths)
    before, after = run[max(band - 2, 0) : band], run[band + 1 : band + 3]
    beside = [*before[-1:], *after[:1]] if len(before) and len(after) else [*before, *after]
    is_hole = len(beside) == 2 and beside[0] == beside[1] < widths[band]
    return beside[0] if is_hole and widths[band] % beside[0] == 0 else None
