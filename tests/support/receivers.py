"""A web server and a mail server on loopback, which keep what they are sent."""

import json
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, ThreadingTCPServer
from types import SimpleNamespace


class _Web(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        request = SimpleNamespace(path=self.path, headers=self.headers, body=body, event=json.loads(body))
        self.server.received.append(request)
        answer = self.server.answers.pop(0) if self.server.answers else 204
        if callable(answer):
            answer(self.wfile)
            return
        self.send_response(answer)
        self.send_header("Location", f"http://{self.server.address}/elsewhere")
        self.end_headers()

    def do_GET(self):
        self.server.received.append(SimpleNamespace(path=self.path))

    def log_message(self, *arguments):
        pass


class _Mail(StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for command in self.rfile:
            answer = 221 if command.upper().startswith(b"QUIT") else 250
            if command.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                message = b"".join(iter(self.rfile.readline, b".\r\n"))
                answer = self.server.answers.pop(0) if self.server.answers else 250
                if answer == 250:
                    self.server.received.append(message_from_bytes(message, policy=policy.SMTP))
            self.wfile.write(b"%d so be it\r\n" % answer)


@contextmanager
def _serving(handler):
    with ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.received, server.answers = [], []
        server.address = f"127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def web_server():
    """Its `answers` are the statuses of the next requests, or functions that write the answer."""
    return _serving(_Web)


def mail_server():
    return _serving(_Mail)
