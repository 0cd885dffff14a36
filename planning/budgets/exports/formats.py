from django.http import HttpResponse
from django.utils.http import content_disposition_header

from core.documents import formats as documents
from core.tables import writer
from planning.budgets.exports import report, sheet, workbook
from planning.budgets.models import Plan

CONTENT_TYPES = writer.CONTENT_TYPES | documents.CONTENT_TYPES


def write(plan: Plan, file_format: str, *, roc: bool = False, in_words: bool = False) -> bytes:
    """`roc` gives years in the ROC calendar. `in_words` is for a CSV's headers and terms."""
    if file_format == "xlsx":
        return workbook.write(plan, roc)
    if file_format == "pdf":
        return documents.write(report.document(plan, roc), "pdf")
    return writer.write([sheet.funded(plan, roc)], "csv", in_words=in_words)


def download(plan: Plan, file_format: str, *, roc: bool, in_words: bool) -> HttpResponse:
    disposition = content_disposition_header(True, f"plan-{plan.pk}.{file_format}") or ""
    return HttpResponse(
        write(plan, file_format, roc=roc, in_words=in_words),
        content_type=CONTENT_TYPES[file_format],
        headers={"Content-Disposition": disposition},
    )
