"""Which statistical program wrote a file. Each reader's library is loaded only if it is needed."""

import re

from lifeyears.decoding import NotATable
from lifeyears.readers.tables.statistical.request import Request
from lifeyears.readers.tables.table import Table

_SAS = rb"\0{12}\xc2\xea\x81"
_LABELLED = {
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sav": rb"\$FL[23]",
    "sas7bdat": _SAS + rb"\x60",
}
_SAS_TRANSPORT = rb"HEADER RECORD\*{7}LIB"
_R = rb"(RD[XAB][23]\r?\n)?(X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n)"
_UNREADABLE = {
    _SAS + rb"\x63": "is a SAS catalogue of formats, and holds no data",
    rb"\*\*COMPRESSED\*\*": (
        "was made by SAS's PROC CPORT, which only SAS reads. Save it there as a .sas7bdat file"
    ),
}


def read_statistical(request: Request, start: bytes) -> list[Table] | None:
    """The tables of a file that begins with `start`, or None if it is in none of these formats."""
    for kind, signature in _LABELLED.items():
        if re.match(signature, start):
            from lifeyears.readers.tables.statistical.labelled import read_labelled

            return [read_labelled(request, kind)]
    if re.match(_SAS_TRANSPORT, start):
        from lifeyears.readers.tables.statistical.sas_transport import read_transport

        return read_transport(request)
    if re.match(_R, start):
        from lifeyears.readers.tables.statistical.r_frames import read_r

        return read_r(request)
    if request.codebook:
        from lifeyears.readers.tables.statistical.fixed_width import read_fixed_width

        return read_fixed_width(request, start)
    for signature, cause in _UNREADABLE.items():
        if re.match(signature, start):
            raise NotATable(f"{request.name} {cause}.")
    return None
