"""The settings that guard the installation. docs/settings.md lists those that come from the environment."""

import re
from datetime import timedelta
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_env = environ.Env()


def _switch(name: str) -> bool:
    """A misspelt "true" must not turn a guard off."""
    value = _env.str(name, default="").strip().lower()
    if value not in ("", "0", "false", "no", "off", "1", "true", "yes", "on"):
        raise ImproperlyConfigured(f"{name} must be 1 or 0.")
    return value in ("1", "true", "yes", "on")


def _count(name: str, default: int, least: int) -> int:
    value = _env.str(name, default="").strip() or str(default)
    if not value.isdecimal() or not least <= int(value) < 10**9:
        raise ImproperlyConfigured(f"{name} must be a whole number from {least} to 999999999.")
    return int(value)


def _address(name: str) -> str:
    value = _env.str(name, default="").strip()
    if value and not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]*", value):
        raise ImproperlyConfigured(f"{name} must be an address such as https://tills.example.com")
    return value


HTTPS = _switch("TILLHOUSE_HTTPS")
_names = [name for name in _env.list("TILLHOUSE_HOSTS", default=[]) if name[0] not in "*."]
PUBLIC_URL = _address("TILLHOUSE_URL").rstrip("/") or (f"https://{_names[0]}" if HTTPS and _names else "")
"""Where links in e-mails lead."""
TRUSTED_PROXY = _env.str("TILLHOUSE_PROXY", default="") or ("127.0.0.1" if HTTPS else "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
# The web server removes this header from whatever does not come from the trusted proxy.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if HTTPS else None
SECURE_HSTS_SECONDS = 365 * 86400 if HTTPS else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS

# No inline script or event handler runs. The admin's theme needs eval for its own `x-` attributes.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'"
)

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = _count("TILLHOUSE_LOGIN_TRIES", 5, least=1)
AXES_COOLOFF_TIME = timedelta(minutes=_count("TILLHOUSE_LOCKOUT_MINUTES", 15, least=1))
# By name alone, a stranger could lock anyone out; by address alone, one person could lock out an office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "backoffice.access.login.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False

PASSWORD_RESET_TIMEOUT = 3600

OIDC_ISSUER = _address("TILLHOUSE_OIDC_ISSUER")
OIDC_CLIENT_ID = _env.str("TILLHOUSE_OIDC_CLIENT_ID", default="")
OIDC_CLIENT_SECRET = _env.str("TILLHOUSE_OIDC_CLIENT_SECRET", default="")
OIDC_TRUST_EMAIL = _switch("TILLHOUSE_OIDC_TRUST_EMAIL")
if OIDC_ISSUER and not (OIDC_CLIENT_ID and OIDC_CLIENT_SECRET):
    raise ImproperlyConfigured(
        "Single sign-on needs TILLHOUSE_OIDC_CLIENT_ID and TILLHOUSE_OIDC_CLIENT_SECRET."
    )
if OIDC_ISSUER.startswith("http:") and urlsplit(OIDC_ISSUER).hostname not in (
    "localhost",
    "127.0.0.1",
    "::1",
):
    raise ImproperlyConfigured("TILLHOUSE_OIDC_ISSUER must begin with https://")

REQUIRE_TOTP = _switch("TILLHOUSE_REQUIRE_TOTP")
OTP_TOTP_ISSUER = "Tillhouse"

API_REQUESTS_A_MINUTE = _count("TILLHOUSE_API_REQUESTS_A_MINUTE", 120_000, least=0)
