"""Run by .ci/install, in an empty folder: `demo`, `query` and `ui` work from the installed copy."""

import signal
import socket
import subprocess
import sys
from importlib.metadata import files
from pathlib import Path

import httpx
from tenacity import retry, stop_after_delay, wait_fixed

COMMAND = Path(sys.executable).with_name("lifeyears")

top_level = {file.parts[0] for file in files("lifeyears") if "dist-info" not in file.parts[0]}
assert top_level - {".."} == {"lifeyears"}, top_level

subprocess.run([COMMAND, "demo", "demo"], check=True, stderr=subprocess.STDOUT)
assert "synthetic" in Path("demo/output/report.html").read_text(encoding="utf-8").lower()

question = "SELECT count(*) > 0 AS found FROM marts.pfle"
answer = subprocess.check_output([COMMAND, "query", "demo", question, "--format", "csv"], text=True)
assert answer.lower().split() == ["found", "true"], answer

with socket.create_server(("127.0.0.1", 0)) as free:
    port = free.getsockname()[1]


@retry(stop=stop_after_delay(120), wait=wait_fixed(1), reraise=True)
def find_the_assets() -> None:
    query = {"query": "{ assetNodes { assetKey { path } } }"}
    reply = httpx.post(f"http://127.0.0.1:{port}/graphql", json=query, trust_env=False)
    assert "realization" in reply.text, reply.text


with subprocess.Popen([COMMAND, "ui", "demo", "--port", str(port)]) as page:
    try:
        find_the_assets()
    finally:
        page.send_signal(signal.SIGINT)
print("The installed copy works.")
