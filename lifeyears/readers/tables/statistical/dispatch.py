"""Which statistical program wrote a file. Each reader's library is loaded only if it is needed."""

import re

from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.table import Table

_LABELLED = {
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23]",
}


def read_statistical(request: Request, start: bytes) -> list[Table] | None:
    """The tables of a file that begins with `start`, or None if it is in none of these formats."""
    for kind, signature in _LABELLED.items():
        if re.match(signature, start):
            from lifeyears.readers.tables.statistical.labelled import read_labelled

            return [read_labelled(request, kind)]
    return None
