"""A poverty line, as a project file writes it."""

import re
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator


@dataclass(frozen=True)
class PovertyLine:
    """The national line, `dollars` a day of a `ppp_round`, or a share `of_median` welfare."""

    text: str
    kind: Literal["national", "dollar", "relative"]
    dollars: float = 0
    ppp_round: int = 0
    of_median: float = 0

    @classmethod
    def parse(cls, text: str) -> "PovertyLine":
        if text == "national":
            return cls(text, "national")
        if (match := re.fullmatch(r"\$?(\d+\.?\d*) ?@ ?(\d{4})", text)) and float(match[1]) > 0:
            return cls(text, "dollar", float(match[1]), int(match[2]))
        if (match := re.fullmatch(r"(\d+\.?\d*) ?% ?(of )?median", text)) and float(match[1]) > 0:
            return cls(text, "relative", of_median=float(match[1]) / 100)
        raise ValueError(
            f'"{text}" is not a poverty line. Write "national", dollars a day and the PPP round '
            'as in "2.15@2017", or a share of the median as in "60%median"'
        )


LineText = Annotated[str, AfterValidator(lambda text: PovertyLine.parse(text).text)]
