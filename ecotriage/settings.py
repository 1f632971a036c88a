"""Django and Celery settings. Each one that an installation may change is read from the environment."""

from datetime import timedelta
from typing import Any
from urllib.parse import quote, urlsplit

import environ
from tzlocal import get_localzone_name

from assessments.kit.problems import InputError
from assessments.kit.resources import TEMPLATES as TEMPLATE_FOLDER
from ecotriage import environment, redaction
from ecotriage.datafolder import DATABASE_FILE, data_folder, secret_key

env = environ.Env()

DATA_FOLDER = data_folder()
SECRET_KEY = env.str("ECOTRIAGE_SECRET_KEY", "") or secret_key(DATA_FOLDER)
DEBUG = env.bool("ECOTRIAGE_DEBUG", False)
SITE_URL = env.str("ECOTRIAGE_URL", "").rstrip("/") or "http://127.0.0.1:8000"
_site = urlsplit(SITE_URL)
if _site.scheme not in ("http", "https") or not _site.hostname or _site.path:
    raise InputError(f"ECOTRIAGE_URL must be an address such as https://ecotriage.example.org, not “{SITE_URL}”.")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", _site.hostname, *env.list("ECOTRIAGE_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

if _site.scheme == "https":
    # A proxy in front does the encrypting, and must set both X-Forwarded-Proto and X-Forwarded-For.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    AXES_CLIENT_IP_CALLABLE = "assessments.accounts.middleware.address_behind_proxy"
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    # Someone who opens the web server's own port is sent to the proxy, since that port speaks no HTTPS.
    SECURE_SSL_HOST = _site.netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

_mail_server = environment.mail_server()
SENDS_MAIL = bool(_mail_server)
if SENDS_MAIL:
    globals().update(_mail_server)
else:
    EMAIL_BACKEND, EMAIL_FILE_PATH = "django.core.mail.backends.filebased.EmailBackend", DATA_FOLDER / "mail"
DEFAULT_FROM_EMAIL = env.str("ECOTRIAGE_MAIL_FROM", "") or f"Ecotriage <ecotriage@{_site.hostname}>"
EMAIL_TIMEOUT = 10

INSTALLED_APPS = [
    "assessments",
    "riskscoring",
    "foodwebs",
    "simulations",
    "maps",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_htmx",
    "leaflet",
    "simple_history",
]
# What the API runs when it is not told which.
DEFAULT_METHOD = "psa"
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "assessments.api.bodies.errors_in_json",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "assessments.web.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "assessments.accounts.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "assessments.web.middleware.one_action_per_request",
    "assessments.results.middleware.figures_as_files",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "ecotriage.urls"
WSGI_APPLICATION = "ecotriage.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "assessments.accounts.passwords.ways_in",
            ]
        },
    }
]
FORM_RENDERER = "assessments.web.form_style.Renderer"
# The stock form has ten fields for each of up to 100 attributes.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000
# A mapped study has up to 600 layers, which may be chosen as separate files.
DATA_UPLOAD_MAX_NUMBER_FILES = 700
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = env.str("ECOTRIAGE_TIME_ZONE", "") or (get_localzone_name() or "UTC").replace("Etc/UTC", "UTC")

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES: dict[str, dict[str, Any]]
if _database := environment.database():
    DATABASES = {"default": _database | {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / DATABASE_FILE}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A deferred transaction that turns into a write fails at once when another is writing, whatever the timeout.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "init_command": "PRAGMA journal_mode=WAL",
        "timeout": 60,
    }

LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
SIGN_ON = environment.sign_on()
PASSWORDS_ON = environment.passwords(SIGN_ON)
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "assessments.accounts.passwords.PasswordSwitch",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AXES_FAILURE_LIMIT = 8
AXES_COOLOFF_TIME = timedelta(minutes=15)
# Colleagues often share an address, so one person's mistakes must not lock out the rest.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_VERBOSE = False
# Cookies do not tell ports apart, so other programs on this address must not share their names.
SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "ecotriage_session", "ecotriage_csrf"
SIMPLE_HISTORY_REVERT_DISABLED = True

TICK_SECONDS = env.float("ECOTRIAGE_TICK_SECONDS", 10)
# Well above the longest write that the limits allow, since on SQLite that write blocks every heartbeat.
RUN_LEASE_SECONDS = env.float("ECOTRIAGE_RUN_LEASE_SECONDS", 120)
RUN_TIME_LIMIT_SECONDS = env.float("ECOTRIAGE_RUN_TIME_LIMIT_SECONDS", 3600)
RUN_MAX_ATTEMPTS = env.int("ECOTRIAGE_RUN_MAX_ATTEMPTS", 3)

# Blank turns downloading off. Another host has no list of releases unless it is named too.
FISHBASE_URL = env.str("ECOTRIAGE_FISHBASE_URL", "https://data.source.coop/cboettig/fishbase").rstrip("/")
_releases = (
    "https://s3.us-west-2.amazonaws.com/us-west-2.opendata.source.coop"
    "?list-type=2&prefix=cboettig/fishbase/fb/&delimiter=/"
)
FISHBASE_RELEASES_URL = env.str("ECOTRIAGE_FISHBASE_RELEASES_URL", "" if "ECOTRIAGE_FISHBASE_URL" in env else _releases)

BROKER_FILE = None if environment.redis() else DATA_FOLDER / "broker.sqlite3"
if BROKER_FILE:
    CELERY_BROKER_URL = f"sqla+sqlite:///{quote(str(BROKER_FILE))}"
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, object] = {"connect_args": {"timeout": 10}}
else:
    CELERY_BROKER_URL = environment.redis()
    # The sweeper makes up for lost messages, so Redis need not track them. If it did, an acknowledgement that failed
    # during an outage would hold the worker's one slot for ever.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 2, "socket_connect_timeout": 2, "ack_emulation": False}
CELERY_TASK_DEFAULT_QUEUE = "runs"
CELERY_TASK_IGNORE_RESULT = True
# A worker that holds back a message behind a long run keeps it from an idle one.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Beat has one fixed tick and nothing to remember.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": env.str("ECOTRIAGE_LOG_LEVEL", "WARNING")},
    "loggers": {
        "django": {"handlers": [], "level": "NOTSET"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        # Below this, one logs each sign-in's one-time secret, and the other all that a page is given, new tokens too.
        "authlib": {"level": "INFO"},
        "django.template": {"level": "INFO"},
    },
}
DEFAULT_EXCEPTION_REPORTER = "ecotriage.debug_page.Reporter"
DEFAULT_EXCEPTION_REPORTER_FILTER = "ecotriage.debug_page.Filter"
redaction.hide(
    [
        SECRET_KEY,
        SIGN_ON.client_secret if SIGN_ON else "",
        *environment.passwords_in("DATABASE_URL"),
        *environment.passwords_in("REDIS_URL"),
        *environment.passwords_in("ECOTRIAGE_SMTP_URL"),
    ]
)
