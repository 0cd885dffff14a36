"""Serves photos and documents to those who can see the record that they belong to."""

import logging

from django.apps import apps
from django.http import FileResponse, Http404, HttpRequest

from core import uploads
from core.models import Upload
from core.views.base import visible_or_404

logger = logging.getLogger(__name__)


def upload(request: HttpRequest, model: str, pk: int, rendition: str) -> FileResponse:
    for each in apps.get_models():
        if issubclass(each, Upload) and each._meta.model_name == model:
            return file_response(visible_or_404(request, each._default_manager, pk), rendition)
    raise Http404


def file_response(record: Upload, rendition: str) -> FileResponse:
    """An original is only ever a download. What a page shows is a JPEG that was made here."""
    original = rendition == "original"
    if not (original or record.is_picture):
        raise Http404
    try:
        content = uploads.open_file(record, rendition)
    except FileNotFoundError as error:
        logger.error("The %s of %s is missing from the storage", rendition, record.digest)
        raise Http404 from error
    return FileResponse(
        content,
        as_attachment=original,
        filename=record.name if original else f"{rendition}.jpg",
        content_type="application/octet-stream" if original else "image/jpeg",
        headers={
            "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'; sandbox",
            "Cache-Control": "private, max-age=3600",
        },
    )
