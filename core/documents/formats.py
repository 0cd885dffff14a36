"""A document as a file, in the document's own language whatever the reader's is."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from core.documents import pdf, workbook
from core.documents.blocks import Document
from core.tables import writer

CONTENT_TYPES = {"pdf": "application/pdf", "xlsx": writer.CONTENT_TYPES["xlsx"]}
_WRITERS = {"pdf": pdf.write, "xlsx": workbook.write}


def language_of(asked: str | None) -> str:
    """The language that a code such as `zh-TW` asks for. With no code, the active one."""
    try:
        code = asked or translation.get_language() or settings.LANGUAGE_CODE
        return translation.get_supported_language_variant(code.lower())
    except LookupError:
        cause = _("“%(text)s” is not one of: %(choices)s.")
        details = {"text": asked, "choices": ", ".join(dict(settings.LANGUAGES))}
        raise ValidationError({"language": cause % details}) from None


def write(document: Document, file_format: str) -> bytes:
    with translation.override(document.language):
        return _WRITERS[file_format](document)


def download(name: str, document: Document, file_format: str) -> HttpResponse:
    disposition = content_disposition_header(True, f"{name}.{file_format}") or ""
    return HttpResponse(
        write(document, file_format),
        content_type=CONTENT_TYPES[file_format],
        headers={"Content-Disposition": disposition, "Content-Language": document.language},
    )
