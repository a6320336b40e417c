"""A site that answers from a script, with a token for it already stored."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from grader.client import api, credentials


class Scripted(BaseHTTPRequestHandler):
    def answer(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append((self.command, self.path, self.headers))
        status, body, *kind = self.server.script.pop(0)
        if status:
            self.send_response(status)
            self.send_header("Location", f"{self.server.url}/elsewhere/")
            self.send_header("Content-Type", kind[0] if kind else "application/json")
            if self.server.echoes:
                self.send_header("Idempotency-Key", self.headers["Idempotency-Key"])
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    do_GET = do_POST = do_DELETE = answer

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("OPTGRADE_DATA_DIR", str(tmp_path / "data"))
    monkeypatch.delenv("OPTGRADE_TOKEN", raising=False)
    monkeypatch.setattr(api, "RETRY_PAUSES", (0, 0, 0))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "newton.py").write_text("pass\n")
    with HTTPServer(("127.0.0.1", 0), Scripted) as server:
        server.url, server.seen = f"http://127.0.0.1:{server.server_port}", []
        server.echoes = False
        credentials.save(credentials.Credentials(server.url, "secret"))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
