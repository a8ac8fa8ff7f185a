"""Settings. What an operator may change comes from the environment and is listed in docs/settings.md."""

from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

from menuplanning import environment
from menuplanning.data_folder import data_folder, stored_secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout has them at its top.
ASSETS = PACKAGE.parent if (PACKAGE.parent / "manage.py").exists() else PACKAGE
MENUPLANNING_HOME = data_folder()

DEBUG = env.bool("MENUPLANNING_DEBUG", default=False)
SECRET_KEY = env.ENVIRON.get("SECRET_KEY") or stored_secret_key(MENUPLANNING_HOME)

PUBLIC_URL = environment.site_address("MENUPLANNING_URL")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("ALLOWED_HOSTS", default=[])]
TRUSTED_PROXY = environment.text("MENUPLANNING_TRUSTED_PROXY")
if PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(PUBLIC_URL).hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "menuplanning.hotels",
    "menuplanning.accounts",
    "menuplanning.api",
    "menuplanning.operations",
    "foods",
    "foods.importing",
    "optimisation.targets",
    "optimisation.menus",
    "optimisation.publishing",
    "optimisation.kitchen",
    "optimisation.planning",
    "optimisation.benchmark",
    "menuplanning.hotels.admin_config.HotelAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "django_q",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "import_export",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "menuplanning.hotels.middleware.HotelMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "menuplanning.urls"
WSGI_APPLICATION = "menuplanning.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

_database_url = environment.address("DATABASE_URL", "postgresql", "postgres", "sqlite")
DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(_database_url)
    if _database_url
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": MENUPLANNING_HOME / "menuplanning.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # The web server and the workers write to one file, so each takes the lock at the start of a transaction.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
    }

Q_CLUSTER = {
    "name": "menuplanning",
    "orm": "default",
    "workers": environment.whole_number("MENUPLANNING_WORKERS", 2, least=1),
    "timeout": 1800,
    # Far above the timeout, because a ticket's lock also runs down while it waits in memory.
    "retry": 4 * 3600,
    "queue_limit": 1,
    "ack_failures": True,
    "max_attempts": 1,
    "catch_up": False,
    "save_limit": -1,
    "poll": 0.2,
}
SOLVER_THREADS = environment.whole_number("MENUPLANNING_SOLVER_THREADS", 0)  # 0: every core

API_REQUESTS_A_MINUTE = environment.whole_number("MENUPLANNING_API_REQUESTS_A_MINUTE", 600)  # 0: no limit
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["menuplanning.api.access.HotelTokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["menuplanning.api.access.HasRole"],
    "DEFAULT_THROTTLE_CLASSES": ["menuplanning.api.throttling.TokenThrottle"],
    "DEFAULT_PARSER_CLASSES": ["menuplanning.api.parsing.StorableJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["menuplanning.api.filters.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "menuplanning.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "menuplanning.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "menuplanning.api.errors.answer_error",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Menu planning API",
    "VERSION": "1",
    "DESCRIPTION": (
        "Log in, make a token under Hotel → API tokens, and send the header `Authorization: Token ...`. "
        "It acts as you, in that hotel alone. `{hotel}` is the short name in your pages' addresses: `/h/{hotel}/`.\n\n"
        "To plan: `GET targets`, `POST runs`, poll the run until it has a `menu`, and `POST menus/{id}/publish`. "
        "`days` then tells what is served on each date; `published` and `versions` keep what was published when.\n\n"
        "Money is a decimal string, and what is unknown is null. "
        "The catalogue's rows name each other by code; targets, runs and menus go by id. "
        "A list or object in a `PATCH` is replaced whole. For many rows, use `prices/bulk` or `imports`.\n\n"
        "Every error is `{error: {code, message, details}}`, and saves nothing."
    ),
    "SCHEMA_PATH_PREFIX": r"/api/v1/hotels/\{hotel\}",
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    # Leaves each list of choices in its field: shared ones would need names, and many fields are called "unit".
    "POSTPROCESSING_HOOKS": [],
}

FDC_API_KEY = environment.text("FDC_API_KEY")
FDC_API_URL = environment.text("FDC_API_URL", "https://api.nal.usda.gov/fdc/v1")

_email_url = environment.address("EMAIL_URL", "smtp+tls", "smtp+ssl", "smtps", "smtp", "consolemail", "filemail")
MAIL_IS_SET_UP = bool(_email_url)
globals().update(env.email_url_config(_email_url or "dummymail://"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environment.text("EMAIL_FROM", "menuplanning@localhost")

SESSION_ENGINE = "menuplanning.accounts.sessions"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# A hotel's staff share one address, so one person's failures must not lock out the rest.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_ENABLE_ADMIN = AXES_VERBOSE = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
OTP_TOTP_ISSUER = "Menu planning"
PASSWORD_RESET_TIMEOUT = 24 * 3600
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "start"
LOGOUT_REDIRECT_URL = "login"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
# A set of targets has some hundred rules, each a row of fields in one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("el", "Ελληνικά")]
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name} [{process}] {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        name: {"level": environment.log_level("MENUPLANNING_LOG_LEVEL")}
        for name in ("menuplanning", "foods", "optimisation")
    }
    # It would write a line for every request that waits for a thread, just when the server is busiest.
    | {"waitress.queue": {"level": "ERROR"}},
}
