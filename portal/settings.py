"""Settings. Everything that differs between installations comes from the environment (docs/operators/operations.md)."""

import gc
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import lazy

from portal import environment, fetched
from portal.datafolder import secret_key

django_stubs_ext.monkeypatch()
fetched.load_pango()
env = environ.Env()

_PACKAGE = Path(__file__).resolve().parent
_IN_CHECKOUT = (_PACKAGE.parent / "manage.py").exists()
_HOME = _PACKAGE.parent if _IN_CHECKOUT else Path.cwd()
DATA_DIR = Path(env.str("JIAOGE_DATA", "") or _HOME / ".data").resolve()
SITE_URL = env.str("JIAOGE_SITE_URL", "http://127.0.0.1:8000").rstrip("/")
PRODUCTION = env.bool("JIAOGE_PRODUCTION", SITE_URL.startswith("https:"))
TICK_SECONDS = env.float("JIAOGE_TICK_SECONDS", 5)

DEBUG = env.bool("JIAOGE_DEBUG", False)
SECRET_KEY = env.str("SECRET_KEY", "") or lazy(secret_key, str)(DATA_DIR)
ALLOWED_HOSTS = env.list("ALLOWED_HOSTS", default=[urlsplit(SITE_URL).hostname, "127.0.0.1", "localhost"])
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")
if PRODUCTION:
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # Health checks and Prometheus come from inside, not through the proxy.
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|metrics)$"]
if env.int("JIAOGE_PROXIES", 0):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

ALERT_EMAILS = [address.strip() for address in env.list("JIAOGE_ALERT_EMAIL", default=[])]
LATE_MINUTES = env.float("JIAOGE_LATE_MINUTES", 60)
SILENT_SECONDS = env.float("JIAOGE_SILENT_SECONDS", 180)
ALIVE_FILE = env.str("JIAOGE_ALIVE_FILE", "")
METRICS_TOKEN = env.str("JIAOGE_METRICS_TOKEN", "")

# Each thread keeps one connection to the database.
WEB_THREADS = env.int("JIAOGE_WEB_THREADS", 4)

if _url := environment.address("DATABASE_URL"):
    DATABASES = {"default": env.db_url_config(_url)}
else:
    _name = env.str("JIAOGE_DATABASE_NAME", "postgres")
    DATABASES = {"default": {"ENGINE": "portal.db.postgres", "NAME": _name, "USER": "postgres"}}
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
# A close or a migration makes millions of short-lived objects, and the default of 700 collects far too often.
gc.set_threshold(50_000, 20)

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
REDIS_URL = environment.address("REDIS_URL")

DEFAULT_FROM_EMAIL = env.str("JIAOGE_FROM_EMAIL", "jiaoge@localhost")
EMAIL_TIMEOUT = 20
if _url := environment.address("EMAIL_URL"):
    vars().update(environment.email_settings(_url))
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"

INSTALLED_APPS = [
    "portal",
    "invoicing",
    "warehouses",
    "delivery",
    "rehearsal",
    "portal.web.admin_site.Config",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "pgtrigger",
    "rest_framework",
]
MIDDLEWARE = [
    "portal.operations.requests.observed",
    "portal.operations.requests.probes_by_any_name",
    "portal.web.middleware.content_security",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "portal.api.bodies.length_required",
    "portal.api.errors.one_shape",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "portal.web.middleware.htmx_navigation",
    "portal.web.middleware.one_clock",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "portal.access.middleware.Gate",
    "portal.access.idle.keep_alive",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "portal.web.middleware.ExplainFault",
]
ROOT_URLCONF = "portal.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries both folders inside `portal`, where Django looks by itself.
        "DIRS": [_HOME / "templates"] if _IN_CHECKOUT else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "portal.templatetags.filters",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.web.navigation.frame",
            ],
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "portal/parts/table.html"
STATIC_URL = "/static/"
STATICFILES_DIRS = [_HOME / "static"] if _IN_CHECKOUT else []
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "portal.User"
AUTHENTICATION_BACKENDS = ["portal.access.backend.PasswordBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 60 * env.int("JIAOGE_IDLE_MINUTES", 30)
if SESSION_COOKIE_AGE <= 0:
    raise ImproperlyConfigured("JIAOGE_IDLE_MINUTES must be 1 or more.")

TIME_ZONE = "Asia/Shanghai"
LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hans", "中文")]
LOCALE_PATHS = [_PACKAGE / "locale"]
FORMAT_MODULE_PATH = "portal.formats"

# Requests in a minute. 0 is no limit.
API_RATES = {
    "reads": env.int("JIAOGE_API_READS", 3000),
    "writes": env.int("JIAOGE_API_WRITES", 3000),
    "public": env.int("JIAOGE_API_PUBLIC", 300),
}
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "portal.access.authentication.KeyAuthentication",
        "portal.access.authentication.PasswordAuthentication",
        "portal.access.authentication.BrowserAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["portal.api.paging.ExactFilters"],
    "DEFAULT_PAGINATION_CLASS": "portal.api.paging.NewestFirst",
    "DEFAULT_SCHEMA_CLASS": "portal.api.schema.RouteSchema",
    "DEFAULT_THROTTLE_CLASSES": ["portal.api.limits.PerMinute"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "portal.api.errors.JsonOrFile",
    "DEFAULT_METADATA_CLASS": None,
    "URL_FORMAT_OVERRIDE": None,
    "NUM_PROXIES": env.int("JIAOGE_PROXIES", 0),
    "EXCEPTION_HANDLER": "portal.api.errors.answer",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Jiaoge",
    "VERSION": "1",
    "DESCRIPTION": (
        "Send a key as `Authorization: Bearer jgk_…`. Decimals are strings. Lists follow their `next` link. "
        'Every error is `{"errors": [{"message": …}]}`. Send an `Idempotency-Key` with each POST.'
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "POSTPROCESSING_HOOKS": [],
    "SERVE_INCLUDE_SCHEMA": False,
}
# Rows of positions can come as JSON, so a request body may be as large as the largest file.
DATA_UPLOAD_MAX_MEMORY_SIZE = 128 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

LOG_JSON = env.bool("JIAOGE_LOG_JSON", PRODUCTION)
_LEVEL = "INFO" if LOG_JSON else "WARNING"
_FORMATS = {
    False: {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"},
    True: {
        "()": "pythonjsonlogger.json.JsonFormatter",
        "fmt": "%(levelname)s %(name)s %(message)s",
        "rename_fields": {"levelname": "level", "name": "logger"},
        "timestamp": "time",
        "json_ensure_ascii": False,
    },
}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"chosen": _FORMATS[LOG_JSON]},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "chosen", "level": _LEVEL}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # A refusal is an ordinary answer.
    "loggers": {"django.request": {"level": "ERROR"}, "portal": {"level": _LEVEL}},
}
