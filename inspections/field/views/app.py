"""The field app's page, its service worker and its manifest. The rest of it is static files."""

import hashlib
import json
from functools import cache
from pathlib import Path

from babel.messages.extract import extract_from_file
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from core.access import Action, require_somewhere

FOLDER = Path(__file__).parents[1]
_STATIC = FOLDER / "static"


@never_cache
def app(request: HttpRequest) -> HttpResponse:
    require_somewhere(request.user, Action.RECORD)
    context = {
        "phrases": _phrases(),
        "scripts": [url for url in _urls() if url.endswith(".js")],
        "largest_upload": settings.MAX_UPLOAD_BYTES,
        "version": version(),
    }
    return render(request, "field/app.html", context)


@login_not_required  # a browser fetches these two by itself, and they hold no data
@never_cache
def worker(request: HttpRequest) -> HttpResponse:
    contents = json.dumps({"version": version(), "shell": reverse("field:app"), "files": _urls()})
    return render(request, "field/worker.js", {"contents": contents}, "text/javascript")


@login_not_required
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"field/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    facts = {
        "name": f"Caisson {_('Field app')}",
        "short_name": "Caisson",
        "start_url": reverse("field:app"),
        "display": "standalone",
        "theme_color": "#12344d",
        "background_color": "#ffffff",
        "icons": icons,
    }
    return JsonResponse(facts, content_type="application/manifest+json")


@cache
def version() -> str:
    """Changes with anything that a tablet keeps, which is what makes it fetch the app anew."""
    kept = hashlib.sha256(json.dumps([_phrases(), settings.MAX_UPLOAD_BYTES]).encode())
    for path in (*_files(), FOLDER / "templates" / "field" / "app.html"):
        kept.update(path.read_bytes())
    return kept.hexdigest()[:16]


def _files() -> list[Path]:
    return sorted(path for path in (_STATIC / "field").rglob("*") if path.is_file())


def _urls() -> list[str]:
    return [static(path.relative_to(_STATIC).as_posix()) for path in _files()]


@cache
def _phrases() -> dict[str, dict[str, str]]:
    """Whatever the scripts pass to `t`, in each language."""
    english = {
        str(found[1])
        for path in _files()
        if path.suffix == ".js"
        for found in extract_from_file(
            "javascript", path, {"t": None}, options={"parse_template_string": True}
        )
    }
    phrases = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            phrases[language] = {text: translation.gettext(text) for text in sorted(english)}
    return phrases
