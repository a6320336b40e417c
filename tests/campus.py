"""A proxy that wants a password, and behind it an index with its own authority and password.

    python tests/campus.py FOLDER

It serves the folder's wheels on loopback, writes authority.pem there, prints the proxy's port and
ends with its standard input. The proxy answers for the index itself and connects nowhere.
"""

import base64
import os
import re
import ssl
import subprocess
import sys
import threading
import uuid
import zipfile
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from docker.errors import NotFound

HOST = "index.test"
# Unescaped, as people type them.
PROXY_PASSWORD = "Pr0xy#pa/ss@1"
INDEX_PASSWORD = "1ndex-t0ken"
INDEX = f"https://reader:{INDEX_PASSWORD}@{HOST}/simple"
PASSWORDS = re.compile(f"Pr0xy|{INDEX_PASSWORD}")


def new_library(folder):
    """The name of an empty one, in version 1. No cached layer can have it."""
    name = f"library{uuid.uuid4().hex}"
    files = {
        "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true",
        "RECORD": "",
    }
    with zipfile.ZipFile(folder / f"{name}-1-py3-none-any.whl", "w") as wheel:
        for file, text in files.items():
            wheel.writestr(f"{name}-1.dist-info/{file}", text)
    return name


def layers_since(api, before):
    """All that the engine records of them, those of discarded stages too."""
    records = []
    for layer in set(api.images(all=True, quiet=True)) - before:
        with suppress(NotFound):  # Another test's.
            records += [api.inspect_image(layer), api.history(layer)]
    return str(records)


@contextmanager
def proxy_for(folder):
    """Its address with the sign-in, on the loopback of the engine's host."""
    network = os.environ.get("OPTGRADE_TEST_ENGINE_NETWORK")
    command = [*(["nsenter", f"--net={network}"] if network else []), sys.executable, __file__]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, folder], **pipes) as server:
        yield f"http://student:{PROXY_PASSWORD}@127.0.0.1:{int(server.stdout.readline())}"


def certified(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, HOST)])
    certificate = (
        x509.CertificateBuilder(
            name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1)
        )
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(HOST)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (folder / "authority.pem").write_bytes(certificate.public_bytes(pem) + private)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "authority.pem")
    return context


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def signed_in(self, header, credentials):
        return self.headers[header] == f"Basic {base64.b64encode(credentials.encode()).decode()}"

    def answer(self, status, body=b"", kind="text/html"):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def do_CONNECT(self):
        if not self.signed_in("Proxy-Authorization", f"student:{PROXY_PASSWORD}"):
            return self.answer(407)
        if self.path != f"{HOST}:443":
            return self.answer(403)
        self.answer(200)
        with self.server.tls.wrap_socket(self.connection.dup(), server_side=True) as tunnel:
            Handler(tunnel, self.client_address, self.server)
        self.close_connection = True

    def do_GET(self):
        wheels = {f"/{path.name}": path for path in self.server.folder.glob("*.whl")}
        if not self.signed_in("Authorization", f"reader:{INDEX_PASSWORD}"):
            self.answer(401)
        elif self.path in wheels:
            self.answer(200, wheels[self.path].read_bytes(), "application/zip")
        else:
            self.answer(200, "".join(f'<a href="{path}">.</a>' for path in wheels).encode())

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.folder = Path(sys.argv[1])
    server.tls = certified(server.folder)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(server.server_port, flush=True)
    sys.stdin.read()
