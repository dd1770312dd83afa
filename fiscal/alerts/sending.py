"""Sends one delivery: a signed POST, or an e-mail."""

import base64
import hmac
import json
import smtplib
import socket
import ssl
import threading
from contextlib import closing, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException
from urllib.parse import urlsplit

import environ
from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils import timezone
from django.utils.translation import gettext as _

from fiscal.alerts.addresses import is_forbidden
from fiscal.models import AlertKind, Delivery, Recipient, Webhook

TIMEOUT = 5.0
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


class Declined(Exception):
    """The other end answered, and did not take it."""


class Unreachable(Exception):
    """The destination's other deliveries would fare no better now."""


def signature(secret: str, event_id: str, timestamp: int, body: bytes) -> str:
    """As the Standard Webhooks specification has it."""
    key = base64.b64decode(secret.removeprefix("whsec_"))
    digest = hmac.digest(key, f"{event_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def post(webhook: Webhook, delivery: Delivery) -> None:
    event_id, now = str(delivery.event_id), int(timezone.now().timestamp())
    event = {"id": event_id, "type": delivery.event, "timestamp": delivery.created_at.isoformat()}
    body = json.dumps(event | {"data": delivery.data}).encode()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Tillhouse",
        "Webhook-Id": event_id,
        "Webhook-Timestamp": str(now),
        "Webhook-Signature": signature(webhook.secret, event_id, now, body),
    }
    try:
        status = _request(webhook.url, body, headers)
    except (OSError, HTTPException, ValueError) as error:
        # What the other end sent is not shown: it might be any service on the inner network.
        cause = "it does not speak HTTP" if isinstance(error, HTTPException) else error
        raise Unreachable(f"No answer: {cause}.") from error
    if not 200 <= status < 300:
        raise Declined(
            f"It answered {status}." + (" Redirects are not followed." if status // 100 == 3 else "")
        )


def _request(url: str, body: bytes, headers: dict[str, str]) -> int:
    parts = urlsplit(url)
    host, secure = parts.hostname or "", parts.scheme == "https"
    port = parts.port or (443 if secure else 80)
    with _connect(host, port) as plain, plain.dup() as handle, closing(HTTPConnection(host, port)) as http:
        # A socket's own time-out starts again with every byte.
        limit = threading.Timer(TIMEOUT, _cut, [handle])
        limit.start()
        try:
            http.sock = _tls().wrap_socket(plain, server_hostname=host) if secure else plain
            target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
            http.request("POST", target, body, headers | {"Host": parts.netloc, "Connection": "close"})
            with http.getresponse() as response:
                return response.status
        finally:
            limit.cancel()


def _connect(host: str, port: int) -> socket.socket:
    """To the very address that was checked, as a name can resolve differently the second time."""
    addresses = [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
    if any(map(is_forbidden, addresses)):
        raise OSError("its name leads to an address that a webhook may not use")
    # The first of each family: a name may have an IPv6 address that this machine cannot reach.
    *others, last = reversed({":" in address: address for address in reversed(addresses)}.values())
    for address in others:
        with suppress(OSError):
            return socket.create_connection((address, port), TIMEOUT)
    return socket.create_connection((last, port), TIMEOUT)


def _cut(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def mail(recipient: Recipient, delivery: Delivery) -> None:
    if not settings.EMAIL_URL:
        raise Unreachable("EMAIL_URL is not set.")
    server = environ.Env.email_url_config(settings.EMAIL_URL)
    backend = EmailBackend(
        server["EMAIL_HOST"],
        server["EMAIL_PORT"] or _MAIL_PORTS[urlsplit(settings.EMAIL_URL).scheme],
        server["EMAIL_HOST_USER"] or "",
        server["EMAIL_HOST_PASSWORD"] or "",
        use_tls=server.get("EMAIL_USE_TLS", False),
        use_ssl=server.get("EMAIL_USE_SSL", False),
        timeout=2 * TIMEOUT,
    )
    # With the same id, a mail program shows a message once even if its acceptance was lost.
    headers = {
        "Message-ID": f"<{delivery.event_id}.{recipient.pk}@tillhouse>",
        "Auto-Submitted": "auto-generated",
    }
    try:
        EmailMessage(*_wording(delivery), to=[recipient.email], connection=backend, headers=headers).send()
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        raise Declined(f"The mail server refused it: {error}") from error
    except (OSError, ValueError) as error:
        raise Unreachable(f"The mail server cannot be used: {error}") from error


def _wording(delivery: Delivery) -> tuple[str, str]:
    if delivery.event == "test":
        return _("Tillhouse: test"), _("Alerts reach this address.")
    data = delivery.data
    places = {_("Store"): data["store"], _("Printer"): data["printer"], _("Site"): data["site"]}
    rows = "".join(f"{name}: {value}\n" for name, value in places.items() if value)
    subject = f"Tillhouse: {AlertKind(data['kind']).label} ({data['printer'] or data['site']})"
    return subject, f"{data['message']}\n\n{rows}"
