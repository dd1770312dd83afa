"""Everything that varies comes from the environment. docs/settings.md lists it."""

import hashlib
from pathlib import Path
from typing import Any
from urllib.parse import quote

import environ
from django.core.exceptions import ImproperlyConfigured

from backoffice import home
from backoffice.access.origins import allowed_origins
from backoffice.access.security import *  # noqa: F403
from backoffice.admin_theme import UNFOLD  # noqa: F401
from fiscal.db import turns

env = environ.Env()
PACKAGE = Path(__file__).resolve().parent

HOME = home.folder()
SECRET_KEY = home.key(HOME, "secret_key")
ENCRYPTION_KEY = home.key(HOME, "encryption_key")
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("TILLHOUSE_HOSTS", default=[])]

INSTALLED_APPS = [
    "backoffice",
    "fiscal",
    "unfold.apps.BasicAppConfig",
    "unfold.contrib.filters",
    "unfold.contrib.forms",
    "backoffice.access.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "corsheaders",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "backoffice.netfp.middleware.take_token_from_path",
    "corsheaders.middleware.CorsMiddleware",
    "backoffice.languages.answers.translate_answers",
    "backoffice.api.slashes.add_missing_slash",
    "backoffice.lanes.keep_room_for_sales",
    "backoffice.access.middleware.attribute_changes",
    "backoffice.access.middleware.bypass_for_programs",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "backoffice.access.middleware.protect_pages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "backoffice.languages.choosing.speak_on_pages",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "backoffice.urls"
WSGI_APPLICATION = "backoffice.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel has the checkout's templates inside the package.
        "DIRS": [PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["backoffice.templatetags.languages"],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English"), ("bg", "Български"), ("pl", "Polski"), ("ro", "Română"), ("sr", "Српски")]
MESSAGE_STORAGE = "backoffice.languages.choosing.TranslatedNotices"
TIME_ZONE = "UTC"
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]


def _database() -> dict[str, Any]:
    url = env.str("DATABASE_URL", default="")
    if url and not url.startswith(("postgres://", "postgresql://", "sqlite://")):
        raise ImproperlyConfigured("DATABASE_URL must begin with postgresql:// or sqlite://")
    database: dict[str, Any] = env.db_url_config(url) if url else {}
    if url.startswith("postgres"):
        # A worker keeps one of its connections out of the pool, to renew its leases on.
        pooled = max(1, env.int("TILLHOUSE_DATABASE_CONNECTIONS", default=8) - 1)
        pool = {"min_size": 1, "max_size": pooled, "timeout": 5}
        # A process that is cut off must not wait for ever on a dead connection.
        alive = {"keepalives_idle": 5, "keepalives_interval": 2, "tcp_user_timeout": 10_000}
        options = {"pool": pool | {"reconnect_timeout": 2}, "connect_timeout": 5, **alive}
        # `fiscal.db.connections.configure` makes commits durable, and checks pooled connections.
        return database | {"OPTIONS": options | database.get("OPTIONS", {})}
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": home.private_file(Path(database.get("NAME") or HOME / "tillhouse.sqlite3")),
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 20,
            "factory": turns.Connection,
            # A checkpoint has to survive a power cut. On macOS that takes fullfsync.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON",
        },
    }


DATABASES = {"default": _database()}

BROKER_SOCKET = None if env.str("REDIS_URL", default="") else home.broker_socket(HOME)
"""Where the embedded broker listens, if it is used."""
REDIS_URL = f"unix://{quote(str(BROKER_SOCKET))}" if BROKER_SOCKET else env.str("REDIS_URL")
if not REDIS_URL.startswith(("redis://", "rediss://", "unix://")):
    raise ImproperlyConfigured("REDIS_URL must begin with redis://, rediss:// or unix://")
# Installations that share a Redis keep out of each other's queues.
BROKER_PREFIX = f"tillhouse:{hashlib.sha256(str(DATABASES['default']['NAME']).encode()).hexdigest()[:8]}:"

LEASE_SECONDS = env.float("TILLHOUSE_LEASE_SECONDS", default=15.0)
LINK_IDLE_SECONDS = env.float("TILLHOUSE_LINK_IDLE_SECONDS", default=60.0)
CLOSING_GRACE_MINUTES = env.int("TILLHOUSE_CLOSING_GRACE_MINUTES", default=30)
POLL_SECONDS = env.int("TILLHOUSE_POLL_SECONDS", default=300)
CLOCK_DRIFT_SECONDS = env.int("TILLHOUSE_CLOCK_DRIFT_SECONDS", default=120)
TRIM_DAYS = env.int("TILLHOUSE_TRIM_DAYS", default=30)
if not 0 <= TRIM_DAYS <= 36_500:
    raise ImproperlyConfigured("TILLHOUSE_TRIM_DAYS must be from 1 to 36500, or 0 to trim nothing")
EMAIL_URL = env.str("EMAIL_URL", default="")
if EMAIL_URL and not EMAIL_URL.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")):
    raise ImproperlyConfigured("EMAIL_URL must begin with smtp://, smtp+tls:// or smtp+ssl://")
DEFAULT_FROM_EMAIL = env.str("TILLHOUSE_EMAIL_FROM", default="tillhouse@localhost")
RELAY_SECONDS = max(4, env.int("TILLHOUSE_RELAY_SECONDS", default=10))
NODE_POLL_SECONDS = max(1, env.int("TILLHOUSE_NODE_POLL_SECONDS", default=45))
WORKERS = max(1, env.int("TILLHOUSE_WORKERS", default=1))
WEB_THREADS = env.int("TILLHOUSE_WEB_THREADS", default=128)

# A browser till sends a token. Cookies are not allowed across origins, so it cannot use a person's login.
CORS_ALLOWED_ORIGINS = allowed_origins(env.list("TILLHOUSE_CORS_ORIGINS", default=[]))
CORS_URLS_REGEX = r"^/(api|netfp)/"
CORS_ALLOW_HEADERS = ["accept", "authorization", "content-type", "idempotency-key", "x-requested-with"]
CORS_EXPOSE_HEADERS = ["content-disposition", "retry-after"]
CORS_ALLOW_PRIVATE_NETWORK = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "backoffice.api.authentication.BearerToken",
        "backoffice.api.authentication.AdminSession",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["backoffice.api.authentication.HasRight"],
    "DEFAULT_THROTTLE_CLASSES": ["backoffice.access.rate_limit.RateLimit"],
    "DEFAULT_PARSER_CLASSES": ["backoffice.api.parsing.ExactJsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "backoffice.api.pagination.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "backoffice.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "backoffice.api.errors.handle",
    # ISO 8601 would let an offset in, and then drop it.
    "TIME_INPUT_FORMATS": ["%H:%M", "%H:%M:%S"],
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Tillhouse",
    "DESCRIPTION": "Each accepted job is fiscalised exactly once, or clearly not at all.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    # Named enums collide as soon as two serializers have a `kind`.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"work": {"()": "backoffice.logs.LogContextFilter"}},
    "formatters": {
        "plain": {
            "class": "backoffice.logs.TokenHidingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s%(work)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["work"]}},
    "root": {"handlers": ["stderr"], "level": env.str("TILLHOUSE_LOG_LEVEL", default="WARNING").upper()},
    "loggers": {"django": {"handlers": [], "level": "WARNING"}, "django.request": {"level": "ERROR"}},
}
