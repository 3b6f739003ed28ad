"""The `url` key. An address may hold a password or a token, which only its server may see."""

import re
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote, unquote, urlsplit

from pydantic import AfterValidator

from lifeyears.project.block import VARIABLE, Text, expanded

MASK = "***"

_PORT = r"""(?:\d+|\$\{[^}]*\})(?:[/"'\s]|$)"""
# After a colon that starts no port, a password may hold even a slash or a space.
_USER_AND_PASSWORD = rf"""(?:\$\{{\w+:-|[^\s/:"'])*:(?!-|{_PORT})[^"\n]*"""
# An address that was given as a path has lost a slash, and on Windows has backslashes.
_SCHEME = r"https?:[/\\]+"
_LOGIN = re.compile(rf"({_SCHEME})({_USER_AND_PASSWORD}|[^\s/]*)@", re.I)
_KEY_IN_QUERY = re.compile(
    r"""([?&][\w-]*(?:key|token|secret|pass|pwd|sig|auth)[\w-]*=)(?!\$\{)([^\s&"'/]+)""", re.I
)
_DEFAULT = re.compile(r"(\$\{\w+:-)(?!https?://)[^}]+\}")
_URL = re.compile(rf"""(?:{_SCHEME}|\burl["']?\s*=\s*)\S+""", re.I)
# A message may cut a long secret short. Less than this of one gives nothing away.
_TELLING_LENGTH = 6


class Address(str):
    """An address in full, to be requested. Whatever is saved or printed takes `shown`."""

    shown: str
    secrets: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return repr(self.shown)

    def hide(self, message: str) -> str:
        """A message without the secrets, which a server's reply or a library's error may quote."""
        spellings = {form for each in self.secrets for form in (each, quote(each), unquote(each))}
        for secret in sorted(spellings, key=len, reverse=True):
            for end in range(len(secret), min(len(secret), _TELLING_LENGTH) - 1, -1):
                word = re.escape(secret[:end])
                message = re.sub(word if end >= _TELLING_LENGTH else rf"\b{word}\b", MASK, message)
        return message


def address_of(written: str) -> Address:
    address = Address(expanded(written).strip().rstrip("/"))
    try:
        parts = urlsplit(address)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:  # Its message may quote a part of the password.
        is_sound = False
    if not is_sound:
        raise ValueError(
            "write an address that starts with https:// or http://, with any / or # in a password "
            "as %2F or %23. Files take `path`"
        )
    secrets = [parts.password or parts.username or ""]
    secrets += [match[2] for match in _KEY_IN_QUERY.finditer(address)]
    start = VARIABLE.match(written := written.strip())
    if start and "://" in (value := expanded(start[0]).strip()):
        # A variable that holds a whole address may be known by its server, but by no more.
        if value != start[2]:
            secrets += [each for each in re.split("[/?&=]", _parts(value)[1]) if len(each) > 3]
            value = server_of(value) + "/" * value.endswith("/")
        written = value + written[start.end() :]
    secrets += [expanded(variable[0]) for variable in VARIABLE.finditer(written)]
    address.shown, address.secrets = as_shown(written), tuple(filter(None, secrets))
    return address


def as_shown(written: str) -> str:
    """An address with its variables by name, and without a login."""
    return masked(without_login(VARIABLE.sub(r"${\1}", written))).rstrip("/")


def without_login(address: str) -> str:
    return re.sub(r"(?<=://)[^/]*@", "", address, count=1)


def server_of(address: str) -> str:
    """An address of which any part after the server may be secret."""
    server, rest = _parts(address)
    return f"{server}/{MASK}" if rest else server


def _parts(address: str) -> tuple[str, str]:
    server, rest = re.split(r"(?<![:/])(?:[/?#]|$)", without_login(address), maxsplit=1)
    return server, rest.strip("/")


def masked(text: str) -> str:
    """A project file, or a message about one, without the secrets that are written in addresses."""

    def login(match: re.Match[str]) -> str:
        names_variable = re.search(r"(^|:)\$\{\w+\}$", match[2])
        return match[0] if names_variable else f"{match[1]}{MASK}@"

    def rest(match: re.Match[str]) -> str:
        return _KEY_IN_QUERY.sub(rf"\1{MASK}", _DEFAULT.sub(rf"\1{MASK}}}", match[0]))

    return _URL.sub(rest, _LOGIN.sub(login, text))


if TYPE_CHECKING:
    Url = Address
else:
    Url = Annotated[Text, AfterValidator(address_of)]
