"""The encoding of a text file, and the one spelling of its accents and spaces."""

import codecs
import re
import unicodedata
from pathlib import Path
from typing import TextIO

from lifeyears.notes import Notes
from lifeyears.problems import InputError, listed

_CHUNK = 1 << 20
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1256", "cp874", "cp932", "cp949", "cp950", "gbk"]
_SPACES = "\u00a0\u2007\u2009\u202f\u3000"
_INVISIBLE = "\0\x1a\u200b\u200e\u200f\u2060\ufeff"
# What the letters of other code pages turn into when they are read as Windows-1252.
_OUT_OF_PLACE = re.compile(r"[a-zA-Z][^\x00-\x7f\xa0\xad\xb4\xb7À-ÿœš’–—…]+[a-z]|[ýþðÝÞÐ]")


class NotATable(InputError):
    """A file that holds no table at all, which an archive may well have beside its data."""


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def open_text(file: Path, name: str, stated: str | None, notes: Notes) -> TextIO:
    """A file as text with plain line ends. `stated` counts where the bytes leave room for doubt."""
    with file.open("rb") as stream:
        start = stream.read(4096)
    if wide := _wide_encoding(start):
        return file.open(encoding=wide)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > 1 + len(start) / 100:
        raise NotATable(
            f"{name} is not text, nor a format that can be read. Save it as CSV, Excel, Parquet, "
            "Stata, SPSS, SAS or R."
        )
    if (foreign := _first_chunk_outside_utf8(file)) is None:
        return file.open(encoding="utf-8-sig")
    if stated and not start.startswith(codecs.BOM_UTF8):
        return file.open(encoding=stated)
    if start.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(start + foreign):
        notes.warn(
            "doubtful_encoding",
            f"{name} is UTF-8 with stray bytes, which were read as Windows-1252. Check its "
            "accents.",
        )
        return file.open(encoding="utf-8-sig", errors="windows-1252")
    _vouch_for_windows_1252(foreign, name, notes)
    return file.open(encoding="cp1252")


def tidy(text: str) -> str:
    """Text with composed accents and plain spaces, and without invisible characters."""
    for character in _INVISIBLE:
        if character in text:  # Far quicker than a `replace` that finds nothing.
            text = text.replace(character, "")
    for space in _SPACES:
        text = text.replace(space, " ")
    return unicodedata.normalize("NFC", text)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero that comes with every digit and Latin letter.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 + 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _first_chunk_outside_utf8(file: Path) -> bytes | None:
    with file.open("rb") as stream:
        while chunk := stream.read(_CHUNK) + stream.readline(_CHUNK):
            try:
                codecs.utf_8_decode(chunk, "strict", len(chunk) < _CHUNK)
            except UnicodeDecodeError:
                return chunk
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray >= stray


def _vouch_for_windows_1252(content: bytes, name: str, notes: Notes) -> None:
    """Western text has an accent here and there; other scripts come out as runs of them."""
    text = content.decode("cp1252", "replace")
    runs = re.findall(r"[^\x00-\x7f\xa0]+", text)
    if "\ufffd" in text or sum(len(run) > 2 or "ƒ" in run for run in runs) > len(runs) / 5:
        from charset_normalizer import from_bytes

        words = b" ".join(word for word in re.split(rb"[,;\s]", content) if not word.isascii())
        guess = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        raise InputError(
            f"{name} is neither UTF-8 nor Windows-1252. Save it as UTF-8, or name its code page, "
            f'as in encoding = "{guess.encoding if guess else "cp1251"}".'
        )
    characters = listed(sorted(set("".join(runs))), 12) or "no-break spaces"
    notes.warn(
        "doubtful_encoding",
        f"{name} is not UTF-8, and was read as Windows-1252, which gives {characters}. If those "
        "are wrong, name its code page with `encoding`.",
        only_if=bool(_OUT_OF_PLACE.search(text)),
    )
