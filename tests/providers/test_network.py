"""Downloads through an office's proxy and with its certificates. All the servers are local."""

import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import ThreadingHTTPServer
from ipaddress import ip_address
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import Thread

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from published import serving

from lifeyears.problems import InputError
from lifeyears.providers import transfer
from lifeyears.providers.network import new_client

# Only the proxies are told of this name, and they answer for it themselves.
BEHIND_THE_PROXY = "http://mirror.invalid/table"


@pytest.fixture
def get(tmp_path, monkeypatch):
    monkeypatch.setattr(transfer, "ATTEMPTS", 1)
    for name in ("http", "https", "all", "no", "socks"):
        monkeypatch.delenv(f"{name}_proxy", raising=False)
        monkeypatch.delenv(f"{name}_proxy".upper(), raising=False)

    def get(address):
        with new_client() as client:
            transfer.transfer(client, address, tmp_path / "reply", {}, "")
        return (tmp_path / "reply").read_bytes()

    return get


@contextmanager
def running(server):
    with server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


class Socks5(StreamRequestHandler):
    """Answers any request with the name of the host that it was asked to reach."""

    def handle(self):
        self.rfile.read(self.rfile.read(2)[1])
        self.wfile.write(b"\x05\x00")
        host = self.rfile.read(self.rfile.read(5)[4] + 2)[:-2]
        self.wfile.write(b"\x05\x00\x00\x01" + bytes(6))
        while self.rfile.readline().strip():
            pass
        self.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n" + host)


def test_an_http_proxy_is_used_but_not_for_this_machine(get, monkeypatch):
    with serving() as proxy, serving() as local:
        proxy.routes["/table"], local.routes["/table"] = b"by proxy", b"direct"
        monkeypatch.setenv("http_proxy", proxy.url.removeprefix("http://"))
        assert (get(BEHIND_THE_PROXY), get(f"{local.url}/table")) == (b"by proxy", b"direct")
        monkeypatch.setattr("lifeyears.providers.network._THIS_MACHINE", ())
        assert get(f"{local.url}/table") == b"by proxy"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        assert get(f"{local.url}/table") == b"direct"


@pytest.mark.parametrize("scheme", ["socks5", "socks5h", "socks"])
def test_a_socks_proxy_is_used(get, monkeypatch, scheme):
    with running(ThreadingTCPServer(("127.0.0.1", 0), Socks5)) as port:
        monkeypatch.setenv("all_proxy", f"{scheme}://127.0.0.1:{port}")
        assert get(BEHIND_THE_PROXY) == b"mirror.invalid"


def test_a_proxy_of_an_unknown_kind_is_refused_without_its_password(get, monkeypatch):
    monkeypatch.setenv("all_proxy", "ftp://me:hunter2@127.0.0.1:1")
    with pytest.raises(InputError, match="proxy setting") as refused:
        get(BEHIND_THE_PROXY)
    assert "hunter2" not in str(refused.value)


def own_certificate():
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=office")
    days = (now - timedelta(1), now + timedelta(1))
    here = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *days)
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    certificate = builder.add_extension(here, False).sign(key, hashes.SHA256()).public_bytes(pem)
    return certificate + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)


def test_an_offices_certificate_is_trusted_only_once_the_system_names_it(get, project, monkeypatch):
    file = project.write("office.pem", own_certificate())
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(file)
    with serving() as plain:
        server = ThreadingHTTPServer(("127.0.0.1", 0), plain.RequestHandlerClass)
    server.routes, server.statuses, server.validator = {"/": b"safe"}, [], plain.validator
    server.socket = context.wrap_socket(server.socket, server_side=True)
    server.handle_error = lambda *_: None
    with running(server) as port:
        with pytest.raises(InputError, match="office's certificate"):
            get(f"https://127.0.0.1:{port}/")
        monkeypatch.setenv("SSL_CERT_FILE", str(file))
        assert get(f"https://127.0.0.1:{port}/") == b"safe"
