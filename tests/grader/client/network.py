"""A site with TLS and proxies for it, all on loopback."""

import json
import select
import socket
import ssl
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from socketserver import BaseRequestHandler, ThreadingTCPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

# Only the proxies below know this name: they take every request to the site on loopback.
SITE_NAME = "grader.test"


def self_signed(path):
    """Writes the certificate to `path`, and returns a server's context."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, path.stem)])
    hosts = x509.SubjectAlternativeName([x509.DNSName(SITE_NAME), x509.DNSName("localhost")])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(1))
        .add_extension(hosts, critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, secret = serialization.Encoding.PEM, path.with_suffix(".key")
    path.write_bytes(certificate.public_bytes(pem))
    plain = serialization.NoEncryption()
    secret.write_bytes(key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path, secret)
    return context


@contextmanager
def serving(talk, tls=None):
    """Yields the port on which `talk(connection)` meets each visitor."""

    class Handler(BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                own = tls.wrap_socket(self.request, server_side=True) if tls else self.request
                with own:
                    talk(own)

    with ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server.server_address[1]
        server.shutdown()


def head(connection):
    data = b""
    while b"\r\n\r\n" not in data and (more := connection.recv(4096)):
        data += more
    return data


def answering(status, body=b""):
    def talk(connection):
        head(connection)
        connection.sendall(
            b"HTTP/1.1 %s\r\nContent-Length: %d\r\n\r\n%s" % (status, len(body), body)
        )

    return talk


site = answering(b"200 OK", json.dumps({"email": "student1@example.com"}).encode())


def tunnel(port, seen):
    def talk(connection):
        seen.append(head(connection))
        connection.sendall(b"HTTP/1.1 200 OK\r\n\r\n")
        _relay(connection, port)

    return talk


def socks(port, seen):
    def talk(connection):
        method = connection.recv(16)[2:3]
        connection.sendall(b"\x05" + method)
        if method == b"\x02":
            seen.append(connection.recv(512))
            connection.sendall(b"\x01\x00")
        seen.append(connection.recv(512))
        connection.sendall(b"\x05\x00\x00\x01" + bytes(6))
        _relay(connection, port)

    return talk


def _relay(near, port):
    with socket.create_connection(("127.0.0.1", port)) as far:
        while True:
            source = select.select([near, far], [], [])[0][0]
            if not (data := source.recv(65536)):
                return
            (far if source is near else near).sendall(data)
