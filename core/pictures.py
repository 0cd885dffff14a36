"""Reads a photo: JPEG, PNG, HEIC, WebP or TIFF. Gives upright JPEG copies, its time and place."""

from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from typing import IO, Any

import pillow_heif
from django.utils import timezone
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from core.tables import limits

FORMATS = ("JPEG", "PNG", "HEIF", "WEBP", "TIFF")
LONG_SIDE_PX = {"preview": 1600, "thumbnail": 320}  # largest first

pillow_heif.register_heif_opener()
Image.MAX_IMAGE_PIXELS = limits.PIXELS  # Pillow's own is lower, and would warn of a good photo


class NotAPicture(Exception):
    pass


class Unreadable(Exception):
    """It starts as a picture does, but is cut short or damaged."""


class TooLarge(Exception):
    """Its header claims more pixels than may be decoded."""


@dataclass(frozen=True)
class Picture:
    renditions: dict[str, bytes]
    taken_at: datetime | None
    lon: float | None
    lat: float | None


def read(file: IO[bytes]) -> Picture:
    try:
        image = Image.open(file, formats=FORMATS)
        if image.width * image.height > limits.PIXELS:
            raise Image.DecompressionBombError
        # A JPEG can be decoded at a fraction of its size.
        image.draft("RGB", (LONG_SIDE_PX["preview"],) * 2)
        exif = image.getexif()
        taken_at, (lon, lat) = _taken_at(exif), _position(exif)
        return Picture(_renditions(ImageOps.exif_transpose(image)), taken_at, lon, lat)
    except UnidentifiedImageError as error:
        raise NotAPicture from error
    except Image.DecompressionBombError as error:
        raise TooLarge from error
    except Exception as error:  # each decoder has errors of its own for damaged data
        raise Unreadable from error


def _renditions(image: Image.Image) -> dict[str, bytes]:
    if image.mode.startswith("I;16"):
        image = image.convert("I").point(lambda value: value / 256)
    if image.has_transparency_data:  # a drawing's lines would vanish on black
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    image, made = image.convert("RGB"), {}
    for name, pixels in LONG_SIDE_PX.items():
        image.thumbnail((pixels, pixels))
        image.save(content := BytesIO(), "JPEG", quality=85)
        made[name] = content.getvalue()
    return made


def _taken_at(exif: Image.Exif) -> datetime | None:
    details = exif.get_ifd(ExifTags.IFD.Exif)
    local = str(details.get(ExifTags.Base.DateTimeOriginal, "")).strip("\0 ")
    offset = str(details.get(ExifTags.Base.OffsetTimeOriginal, "")).strip("\0 :")
    try:
        time = datetime.fromisoformat(local.replace(":", "-", 2) + offset)
    except ValueError:
        return None
    if not 1900 < time.year < 2200:
        return None
    return time if offset else timezone.make_aware(time)


def _position(exif: Image.Exif) -> tuple[float | None, float | None]:
    gps, tags = exif.get_ifd(ExifTags.IFD.GPSInfo), ExifTags.GPS
    try:
        lon = _degrees(gps[tags.GPSLongitude]) * (-1 if gps[tags.GPSLongitudeRef] == "W" else 1)
        lat = _degrees(gps[tags.GPSLatitude]) * (-1 if gps[tags.GPSLatitudeRef] == "S" else 1)
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        return None, None
    # A camera with no fix writes zeros, or 0/0.
    return (lon, lat) if abs(lon) <= 180 and abs(lat) <= 90 and (lon or lat) else (None, None)


def _degrees(parts: Any) -> float:
    degrees, minutes, seconds = map(float, parts)
    return round(degrees + minutes / 60 + seconds / 3600, 7)
