"""The content security policy: a page runs only the scripts and styles that Caisson ships."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

HEADER = "Content-Security-Policy"


def middleware(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable:
    policy = "; ".join(
        " ".join([directive, *sources])
        for directive, sources in settings.CONTENT_SECURITY_POLICY.items()
    )

    def with_policy(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_debug_page = settings.DEBUG and response.status_code in (404, 500)  # styled inline
        if not is_debug_page:
            response.headers.setdefault(HEADER, policy)  # an upload has a stricter one
        return response

    return with_policy
