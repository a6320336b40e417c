"""Settings, from the environment. docs/operator/configuration.md lists the variables."""

from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

from grader.environment import (
    broker_url,
    database,
    host_names,
    mail,
    public_site,
    secret,
    trusted_domains,
    whole_number,
)
from grader.operations import logs
from grader.paths import data_dir, stored_secret
from worker.intake.limits import MAX_FILES, MAX_UPLOAD_BYTES

env = environ.Env()

DATA_DIR = data_dir()
DEBUG = env.bool("OPTGRADE_DEBUG", default=False)

_site = public_site()
# Health checks call the site by a loopback name, and over plain http.
_loopback = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS = [*_site.hosts, *_loopback, *env.list("OPTGRADE_ALLOWED_HOSTS", default=[])]
CSRF_TRUSTED_ORIGINS = [*_site.origins, *env.list("OPTGRADE_TRUSTED_ORIGINS", default=[])]
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _site.https
LANGUAGE_COOKIE_SECURE = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _site.https
SECURE_HSTS_SECONDS = whole_number("OPTGRADE_HSTS_SECONDS", 365 * 24 * 3600) if _site.https else 0
SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]
SECURE_SSL_HOST = _site.origins[0].partition("://")[2] if _site.origins else None

OPTGRADE_TRUSTED_PROXIES = whole_number("OPTGRADE_TRUSTED_PROXIES", 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if OPTGRADE_TRUSTED_PROXIES else None
OPTGRADE_UPLOADS_PER_MINUTE = whole_number("OPTGRADE_UPLOADS_PER_MINUTE", 30)
OPTGRADE_PRACTICE_PER_MINUTE = whole_number("OPTGRADE_PRACTICE_PER_MINUTE", 20)
OPTGRADE_COMMENTS_PER_MINUTE = whole_number("OPTGRADE_COMMENTS_PER_MINUTE", 20)

# Two secrets, so that rotating the one that signs sessions leaves the students' variants alone.
SECRET_KEY = secret("OPTGRADE_SECRET_KEY") or stored_secret("secret-key")
OPTGRADE_SEED_SECRET = secret("OPTGRADE_SEED_SECRET") or stored_secret("seed-secret")
OPTGRADE_METRICS_TOKEN = secret("OPTGRADE_METRICS_TOKEN")

OPTGRADE_SANDBOX = env.str("OPTGRADE_SANDBOX", default="") or "auto"
if OPTGRADE_SANDBOX not in {"auto", "docker", "local"}:
    raise ImproperlyConfigured(
        f"OPTGRADE_SANDBOX must be auto, docker or local, not {OPTGRADE_SANDBOX!r}."
    )

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "assignments",
    "grader",
    "allauth",
    "allauth.account",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
]

MIDDLEWARE = [
    "grader.operations.logs.name_submission",
    "grader.middleware.content_security_policy",
    "grader.middleware.trusted_proxies",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "assignments.request_size.limit_request_size",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "assignments.pages.accounts.sessions.held_account",
    "assignments.pages.accounts.language.stored_language",
    "allauth.account.middleware.AccountMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "assignments.archiving.guard.ReadOnlyArchives",
]

DATA_UPLOAD_MAX_NUMBER_FILES = MAX_FILES
# Each file of a folder comes with its path.
DATA_UPLOAD_MAX_NUMBER_FIELDS = MAX_FILES + 500
# On disk, each file of a folder would hold a descriptor open. The middleware bounds the total.
FILE_UPLOAD_MAX_MEMORY_SIZE = 2 * MAX_UPLOAD_BYTES

ROOT_URLCONF = "grader.urls"
WSGI_APPLICATION = "grader.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

DATABASES = {"default": database(DATA_DIR / "optgrade.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "assignments.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "sign-in"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600

_mail = mail()
globals().update(_mail)
OPTGRADE_SENDS_MAIL = bool(_mail)
EMAIL_TIMEOUT = 10
# For the links in letters that are sent outside a request. Blank if it is not known.
OPTGRADE_PUBLIC_URL = _site.origins[0] if _site.origins else ""
DEFAULT_FROM_EMAIL = env.str("OPTGRADE_MAIL_FROM", default="") or "optgrade@localhost"

ACCOUNT_ADAPTER = "assignments.pages.accounts.adapters.AccountAdapter"
ACCOUNT_DEFAULT_HTTP_PROTOCOL = "https" if _site.https else "http"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "assignments.invitations.links.LinkKeys"
# Its limits count in one process's memory, by address alone. See assignments.accounts.rate_limits.
ACCOUNT_RATE_LIMITS = False
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
SOCIALACCOUNT_ADAPTER = "assignments.pages.accounts.adapters.ProviderAdapter"
# The content security policy lets a link lead to the provider, but not a form.
SOCIALACCOUNT_LOGIN_ON_GET = True
SOCIALACCOUNT_PROVIDERS: dict[str, Any] = {}
if issuer := env.str("OPTGRADE_OIDC_ISSUER", default=""):
    provider = {
        "provider_id": "sso",
        "name": env.str("OPTGRADE_OIDC_NAME", default="") or "OpenID Connect",
        "client_id": env.str("OPTGRADE_OIDC_CLIENT_ID"),
        "secret": secret("OPTGRADE_OIDC_CLIENT_SECRET") or env.str("OPTGRADE_OIDC_CLIENT_SECRET"),
        "settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True},
    }
    SOCIALACCOUNT_PROVIDERS["openid_connect"] = {"APPS": [provider]}
OPTGRADE_OIDC_TRUSTED_DOMAINS = trusted_domains(issuer)
OPTGRADE_LTI_PRIVATE_HOSTS = host_names("OPTGRADE_LTI_PRIVATE_HOSTS")

LANGUAGE_CODE = "en"
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGES = [("en", "English"), ("ru", "Русский"), ("uk", "Українська")]
TIME_ZONE = env.str("OPTGRADE_TIME_ZONE", default="UTC")

# Files are served from the installed packages, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

# Nothing listens here: the launcher gives its processes a REDIS_URL.
OPTGRADE_NO_BROKER_URL = f"redis+socket://{DATA_DIR}/broker.sock"
CELERY_BROKER_URL = broker_url(default=OPTGRADE_NO_BROKER_URL)
# An upload must not wait for a frozen or stopped broker. Workers reconnect by the next settings.
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_timeout": 2,
    "socket_connect_timeout": 2,
    "max_retries": 0,
}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "grading"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["assignments.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "assignments.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "assignments.api.errors.handle_exception",
    "DEFAULT_PARSER_CLASSES": [
        "assignments.api.formats.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "assignments.api.formats.Negotiation",
    "URL_FORMAT_OVERRIDE": None,
    # An error may quote its input, and UTF-8 cannot encode a lone surrogate that JSON can carry.
    "UNICODE_JSON": False,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "optgrade",
    "DESCRIPTION": "An autograder for numerical optimisation courses.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {"PartKindEnum": "assignments.labs.models.Kind"},
    "SERVE_INCLUDE_SCHEMA": False,
}

LOGGING = logs.LOGGING
