import csv
from io import BytesIO, StringIO

import pillow_heif
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from core.access import OPERATOR
from core.tables import exporting, loading, writer
from demo.keelung import DATA as KEELUNG

SECRET = "<i>hush</i>"  # a user's text, which must reach no other site and stay text
RECORDERS, MANAGER, OFFICE = {"inspector", "manager"}, {"manager"}, {"manager", "planner"}
PLANNER = {"planner"}
FINDING_HEADER = "unit,component,location,defect,grade,quantity"


def attempt(kind, content, *, name="file.csv", actor=OPERATOR, **options):
    """Load text or bytes, and return the report."""
    content = content.encode() if isinstance(content, str) else content
    return loading.load(actor, kind, name, BytesIO(content), options)


def load(kind, content, **options):
    report = attempt(kind, content, **options)
    assert not report.refused, "\n".join(map(str, report.errors))
    return report


def refusal(kind, content, **options):
    """The errors of a load that must be refused."""
    report = attempt(kind, content, **options)
    assert report.refused
    assert not report.saved
    return [str(message) for message in report.errors]


def keelung(name):
    return (KEELUNG / f"{name}.csv").read_bytes()


def survey(date, kind, *rows, asset="W1", **options):
    """Load an approved inspection. Each row is as `FINDING_HEADER` says."""
    content = "\n".join([FINDING_HEADER, *(rows or [",,,,1,"])])
    options = {"approve": True, "site": "KEL", **options}
    return load("findings", content, asset=asset, date=date, inspection=kind, **options)


def rows_of(sheet):
    return list(csv.DictReader(StringIO(writer.csv_text(sheet))))


def exported(kind, actor=OPERATOR, **filters):
    return rows_of(exporting.export(actor, kind, filters)[0])


def export_file(kind, file_format, *, in_words=False):
    return writer.write(exporting.export(OPERATOR, kind, {}), file_format, in_words=in_words)


def photo(name="photo.jpg", colour="grey", size=(64, 48), file_format="JPEG", **options):
    pillow_heif.register_heif_opener()
    content = BytesIO()
    Image.new("RGB", size, colour).save(content, file_format, **options)
    return SimpleUploadedFile(name, content.getvalue())
