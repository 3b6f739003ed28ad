import pytest
from starlette.datastructures import Headers

from lifeyears.orchestration.guarded_page import is_own

HERE = {"host": "127.0.0.1:3000"}


@pytest.mark.parametrize(
    "headers",
    [
        HERE,
        HERE | {"origin": "http://127.0.0.1:3000", "sec-fetch-site": "same-origin"},
        HERE | {"sec-fetch-site": "none"},
        {"host": "localhost:9000", "origin": "http://localhost:9000"},
        {"host": "[::1]:9000", "referer": "http://[::1]:9000/runs?q=1"},
        {"host": "localhost", "origin": "http://localhost"},
    ],
)
def test_a_script_the_page_itself_and_a_tunnel_are_answered(headers):
    assert is_own(Headers(headers))


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"host": "other.example:3000", "origin": "http://other.example:3000"},
        {"host": "localhost.other.example:3000"},
        HERE | {"origin": "https://other.example"},
        HERE | {"origin": "null"},
        HERE | {"origin": "http://127.0.0.1:8888"},
        HERE | {"referer": "https://other.example/127.0.0.1:3000"},
        HERE | {"sec-fetch-site": "cross-site"},
    ],
)
def test_another_host_or_another_sites_page_is_not(headers):
    assert not is_own(Headers(headers))
