"""Django settings. What a site may change comes from the environment."""

from datetime import timedelta

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port

from sildata import __version__
from sildata.site import environment, home, logs, tls

django_stubs_ext.monkeypatch()
env = environ.Env()

SILDATA_HOME = home.home_folder()
SILDATA_URL = environment.site_url()
BEHIND_TLS = SILDATA_URL.startswith("https:")
SILDATA_CA_FILE = environment.ca_file()
DEBUG = env.bool("SILDATA_DEBUG", False)
ALLOWED_HOSTS = environment.allowed_hosts()
if SILDATA_URL:
    ALLOWED_HOSTS.append(split_domain_port(SILDATA_URL.partition("://")[2])[0])
if not BEHIND_TLS:
    SECRET_KEY = env.str("SILDATA_SECRET_KEY", "") or home.secret_key(SILDATA_HOME)
elif DEBUG:
    raise ImproperlyConfigured("SILDATA_DEBUG shows tracebacks to anyone, so an https site refuses it.")
else:
    vars().update(tls.settings_for(SILDATA_URL))

INSTALLED_APPS = [
    "sildata.site",
    "sildata.exchange",
    "reports",
    "calculations.planning",
    "calculations",
    "calculations.operated",
    "sildata.operations",
    "sildata.plant.risk",
    "sildata.plant",
    "sildata.library",
    "sildata.core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    *(["sildata.site.tls.client_address"] if BEHIND_TLS else []),
    "sildata.site.activity.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "sildata.site.health.under_any_host",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "sildata.core.middleware.LoginRequired",
    "sildata.core.middleware.page_headers",
    "django.contrib.messages.middleware.MessageMiddleware",
    "sildata.core.repeated_posts.RepeatedPosts",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "sildata.site.errors.explain_wrong_method",
]
# The editor of the largest SIF posts about 6,000 fields.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

ROOT_URLCONF = "sildata.site.urls"
WSGI_APPLICATION = "sildata.site.wsgi.application"
CSRF_FAILURE_VIEW = "sildata.core.unsaved_input.csrf_failure"
FORM_RENDERER = "sildata.core.forms.Renderer"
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
            "builtins": ["sildata.core.templatetags.sildata"],
        },
    }
]
DJANGO_TABLES2_TEMPLATE = "core/table.html"

DATABASES = {"default": environment.database(SILDATA_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
OIDC_ISSUER = env.str("SILDATA_OIDC_ISSUER", "")
OIDC_CLIENT_ID = env.str("SILDATA_OIDC_CLIENT_ID") if OIDC_ISSUER else ""
OIDC_CLIENT_SECRET = env.str("SILDATA_OIDC_CLIENT_SECRET") if OIDC_ISSUER else ""
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "core/locked_out.html"
AXES_RESET_ON_SUCCESS = True

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = environment.time_zone()
FORMAT_MODULE_PATH = "sildata.core.formats"

STATIC_URL = "static/"
# Served straight from the installed packages, so there is no collectstatic step to forget.
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = SILDATA_HOME / "files"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "sildata.core.api.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["sildata.core.api.access.EngineersWrite"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": [
        "sildata.core.api.lists.StrictFilters",
        "sildata.core.api.lists.StableOrdering",
    ],
    "DEFAULT_PAGINATION_CLASS": "sildata.core.api.lists.Pages",
    "DEFAULT_SCHEMA_CLASS": "sildata.core.api.schema.WithRefusals",
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "sildata.core.api.negotiation.AnyType",
    "EXCEPTION_HANDLER": "sildata.core.api.errors.handle",
    # An error may quote half a surrogate pair, which UTF-8 cannot carry.
    "UNICODE_JSON": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "ENUM_NAME_OVERRIDES": {
        "SilEnum": [(level, f"SIL {level}") for level in (1, 2, 3, 4)],
        # A record and a SIF have different choices under one field name.
        "TripDirectionEnum": "sildata.library.models.content.TRIP_DIRECTIONS.items",
        "SifTripDirectionEnum": [("high", "High trip"), ("low", "Low trip")],
    },
    "TITLE": "sildata",
    "VERSION": __version__,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "docExpansion": "none"},
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

# The database holds the truth about jobs. The broker only wakes workers, so no results are kept in it.
REDIS_URL = environment.redis_url(SILDATA_CA_FILE)
CELERY_BROKER_URL = REDIS_URL or f"redis+socket://{home.broker_socket(SILDATA_HOME)}"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ROUTES = {f"{queue}.*": {"queue": queue} for queue in ("calculations", "reports", "exchange")}
# A plan is long work too, and must hold up no recalculation.
CELERY_TASK_ROUTES["planning.*"] = {"queue": "reports"}
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# Every entry is a short interval, so beat has nothing to keep in a file.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
# In KB. A process that has grown on a long report or import is replaced after it.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 350_000
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# Without these, beat or a worker could wait for ever on a broker whose machine has vanished.
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_timeout": 10, "socket_connect_timeout": 5}
CELERY_BEAT_SCHEDULE = {
    name: {"task": name, "schedule": 10, "options": {"expires": 30}}
    for name in (
        "calculations.sweep",
        "reports.sweep",
        "exchange.sweep",
        "planning.sweep",
        "calculations.sweep_operated",
    )
}

# The follow-up digest. Without a mail server, nothing is sent.
vars().update(environment.mail_server())
DEFAULT_FROM_EMAIL = env.str("SILDATA_EMAIL_FROM", "sildata@localhost")
if env.str("SILDATA_EMAIL_URL", ""):
    CELERY_BEAT_SCHEDULE["digests"] = {"task": "reports.send_digests", "schedule": 60}

LOGGING = logs.configuration(environment.log_format())
