"""Requests: hosts, middleware, pages, accounts and the API."""

from urllib.parse import urlsplit

from config.settings.base import env

ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("CAISSON_ALLOWED_HOSTS", default=[])]

# The address that people use: for emails and QR labels, and behind an HTTPS proxy.
PUBLIC_URL = env.str("CAISSON_PUBLIC_URL", default="").rstrip("/")
if _public_host := urlsplit(PUBLIC_URL).hostname:
    ALLOWED_HOSTS.append(_public_host)
BEHIND_HTTPS = PUBLIC_URL.startswith("https://")
if BEHIND_HTTPS:
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^health/$"]  # a monitor may ask from behind the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# The proxies whose X-Forwarded-For is believed, as addresses or networks.
TRUSTED_PROXIES = env.list(
    "CAISSON_TRUSTED_PROXIES", default=["127.0.0.1", "::1"] if BEHIND_HTTPS else []
)

_SELF, _NONE = ["'self'"], ["'none'"]
_MAP_TILES = ["https://wmts.nlsc.gov.tw", "https://tile.openstreetmap.org"]  # as in map.js
CONTENT_SECURITY_POLICY = {
    "default-src": _NONE,
    "script-src": _SELF,
    "style-src": _SELF,
    # data: is for Leaflet's and the API reference's icons, and blob: for a tablet's unsent photos.
    "img-src": [*_SELF, "data:", "blob:", *_MAP_TILES],
    "connect-src": _SELF,
    "worker-src": _SELF,
    "manifest-src": _SELF,
    "form-action": _SELF,
    "base-uri": _NONE,
    "frame-ancestors": _NONE,
}

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "core.security.policy.middleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "core.security.bad_input.Middleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "core.security.signing_in.middleware",
    "core.parameters.middleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.templatetags.caisson"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.navigation.menu",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"

# Accounts

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = [
    "core.security.signing_in.Gate",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "dashboard:home"
LOGOUT_REDIRECT_URL = "login"

# Files

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # served from the installed packages: no collectstatic step
MAX_TABLE_BYTES = 200 * 1024 * 1024
MAX_UPLOAD_BYTES = 100 * 1024 * 1024

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": [
        "core.api.parsers.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "core.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Caisson API",
    "VERSION": "1",
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
