"""Reads reports back, with other libraries than those that wrote them."""

from io import BytesIO

import openpyxl
from pypdf import PdfReader

from core.documents import formats
from inspections.models import Inspection
from inspections.reports.content import report


def written(inspection, file_format, language="en"):
    stored = Inspection.objects.get(pk=inspection.pk)
    return formats.write(report(stored, language), file_format)


def pages(content):
    """The text of each page, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def pdf_text(inspection, language="en"):
    return " ".join(pages(written(inspection, "pdf", language)))


def workbook(inspection, language="en"):
    return openpyxl.load_workbook(BytesIO(written(inspection, "xlsx", language)))


def sheets(inspection, language="en"):
    """The filled cells of each row, by sheet."""
    return {
        sheet.title: [
            filled for row in sheet.values if (filled := [cell for cell in row if cell is not None])
        ]
        for sheet in workbook(inspection, language)
    }


def under(rows, first_cell):
    """The rows after the one that starts so."""
    return rows[[row[0] for row in rows].index(first_cell) + 1 :]


def said(rows):
    return " ".join(str(cell) for row in rows for cell in row)
