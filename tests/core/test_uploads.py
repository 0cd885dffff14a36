from datetime import UTC, datetime

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import ExifTags, Image

from core import pictures, uploads
from core.views.uploads import file_response
from inspections.models import Photo
from tests.helpers import photo


def stored(file, **options):
    return Photo(**uploads.receive(file, **options).fields(None))


def shown(record, rendition="preview"):
    with uploads.open_file(record, rendition) as file:
        return Image.open(file).copy()


def from_a_camera():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6  # held upright
    exif[ExifTags.IFD.Exif] = {ExifTags.Base.DateTimeOriginal: "2024:03:01 00:30:00"}
    exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (25.0, 9.0, 0.0), 3: "E", 4: (121.0, 45.0, 0.0)}
    return exif


def test_a_photo_is_upright_with_its_time_and_place_and_the_original_is_kept():
    file = photo(size=(4000, 3000), exif=from_a_camera())
    record = stored(file, picture=True)
    assert (shown(record).size, shown(record, "thumbnail").size) == ((1200, 1600), (240, 320))
    assert record.taken_at == datetime(2024, 2, 29, 16, 30, tzinfo=UTC)  # Taipei is 8 hours ahead
    assert (record.lon, record.lat) == (121.75, 25.15)
    with uploads.open_file(record) as original:
        assert original.read() == b"".join(file.chunks())


@pytest.mark.parametrize("file_format", pictures.FORMATS)
def test_each_format_is_read_whatever_its_name_says(file_format):
    record = stored(photo("IMG_1.dat", "red", file_format=file_format), picture=True)
    assert shown(record).getpixel((9, 9)) == pytest.approx((255, 0, 0), abs=8)
    assert (record.taken_at, record.lon) == (None, None)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"<svg onload='alert(1)'/>", "is not a photo"),
        (photo(size=(900, 900)).read()[:2000], "cut short"),
    ],
    ids=["empty", "svg", "cut"],
)
def test_what_is_no_photo_is_refused_by_name(content, cause):
    with pytest.raises(ValidationError, match=f"“bad.jpg” .*{cause}"):
        uploads.receive(SimpleUploadedFile("bad.jpg", content), picture=True)


def test_too_large_a_file(settings):
    settings.MAX_UPLOAD_BYTES = 100
    with pytest.raises(ValidationError, match="larger than"):
        uploads.receive(photo())


def test_a_document_is_only_ever_a_download():
    answer = file_response(stored(SimpleUploadedFile('圖"說.html', b"<script>")), "original")
    assert answer["Content-Type"] == "application/octet-stream"
    assert answer["Content-Disposition"].startswith("attachment; filename*=utf-8''%E5%9C%96%22")
    assert answer.getvalue() == b"<script>"


def test_a_full_disk_is_reported_and_leaves_no_part_of_the_file(monkeypatch, settings, tmp_path):
    def no_space(descriptor):
        raise OSError(28, "No space left on device")

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr("os.fsync", no_space)
    with pytest.raises(ValidationError, match="could not store"):
        uploads.receive(photo())
    assert default_storage.location == str(tmp_path)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_a_receipt_cannot_be_made_up():
    received = uploads.receive(photo(exif=from_a_camera()))
    assert uploads.from_receipt(received.receipt()) == received
    with pytest.raises(ValidationError, match="Choose the file again"):
        uploads.from_receipt(received.receipt()[1:])
