"""The log: a line for each request, and no secret in any line."""

import logging
import re
import time
from collections.abc import Iterable
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.http import HttpRequest

from core.security.addresses import client_address

requests = logging.getLogger("caisson.requests")

# The parts of an address or a header that can hold a secret. The first group is what is kept.
_HIDDEN = [
    re.compile(r"(://[^/\s:@]*:)\S+(?=@)"),
    re.compile(r"(/[^\s?'\"]*\?)[^\s'\"]+"),
    re.compile(r"(\bBearer )[\w.~+/=-]+", re.IGNORECASE),
]
_SHORTEST_SECRET = 8  # a shorter one may be a common word, and hiding that would give it away


class DiscreetFormatter(logging.Formatter):
    """Libraries quote addresses in their errors. Tracebacks pass through here too."""

    def __init__(self, secrets: Iterable[str | None] = (), **options: Any) -> None:
        super().__init__(**options)
        self._secrets = [each for each in secrets if each and len(each) >= _SHORTEST_SECRET]

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in self._secrets:
            text = text.replace(secret, "***")
        for pattern in _HIDDEN:
            text = pattern.sub(r"\1***", text)
        return text


def logging_requests(application: WSGIApplication) -> WSGIApplication:
    """At the level INFO: the client, method, path, status and time. No query, header or body."""

    def logged(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started, path = time.monotonic(), quote(environ.get("PATH_INFO", ""), encoding="latin-1")
        level = logging.DEBUG if path.startswith(("/health/", "/static/")) else logging.INFO
        if not requests.isEnabledFor(level):
            return application(environ, start_response)
        request = HttpRequest()
        request.META = environ
        asked = f"{client_address(request)} {environ['REQUEST_METHOD']} {path}"

        def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            elapsed_ms = 1000 * (time.monotonic() - started)
            requests.log(level, "%s %s %.0f ms", asked, status[:3], elapsed_ms)
            return start_response(status, headers, exc_info)

        return application(environ, start)

    return logged
