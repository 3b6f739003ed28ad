"""The way out of an office: the system's proxy settings, and the certificates that it trusts."""

import os
import ssl
from importlib.metadata import version
from urllib.request import getproxies, proxy_bypass

import httpx
import truststore

# The World Bank can take over half a minute to start a reply that it has not cached.
TIMEOUT = httpx.Timeout(60, connect=15)
_THIS_MACHINE = ("127.0.0.1", "localhost", "::1")


def new_client() -> httpx.Client:
    return httpx.Client(
        transport=_AsTheSystemSays(),
        timeout=TIMEOUT,
        follow_redirects=True,
        headers={"User-Agent": f"lifeyears/{version('lifeyears')}"},
    )


class _AsTheSystemSays(httpx.BaseTransport):
    """httpx alone would miss the hosts that Windows and macOS exempt, and refuse `socks://`."""

    def __init__(self) -> None:
        self.by_proxy: dict[str | None, httpx.HTTPTransport] = {}

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        proxy = _proxy_for(request.url)
        if proxy not in self.by_proxy:
            trusted = _trusted()
            try:
                self.by_proxy[proxy] = httpx.HTTPTransport(trusted, proxy=proxy)
            except (ValueError, httpx.InvalidURL):  # Its message may quote the proxy's password.
                raise httpx.InvalidURL(
                    "the system's proxy setting is not an http, https or socks5 address"
                ) from None
        return self.by_proxy[proxy].handle_request(request)

    def close(self) -> None:
        for transport in self.by_proxy.values():
            transport.close()


def _proxy_for(address: httpx.URL) -> str | None:
    # A proxy cannot reach a mirror on this machine.
    if address.host in _THIS_MACHINE or proxy_bypass(address.netloc.decode()):
        return None
    proxies = getproxies()
    key = next(filter(proxies.get, (address.scheme, "all", "socks")), None)
    if key is None:
        return None
    scheme, _, server = proxies[key].rpartition("://")
    # Desktops say only "SOCKS", which Python on Windows spells as version 4.
    is_socks = key == "socks" or scheme in ("socks", "socks4")
    return f"{'socks5' if is_socks else scheme or 'http'}://{server}"


def _trusted() -> ssl.SSLContext:
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    file, folder = (os.environ.get(name) or None for name in ("SSL_CERT_FILE", "SSL_CERT_DIR"))
    if file or folder:
        try:
            context.load_verify_locations(file, folder)
        except OSError as error:
            raise httpx.RequestError(f"SSL_CERT_FILE cannot be read ({error.strerror})") from None
    return context
