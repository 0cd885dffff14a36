"""Photos at the size at which they are printed, so that hundreds fit in one file."""

import logging
from dataclasses import dataclass
from io import BytesIO

from core.documents.blocks import Picture

logger = logging.getLogger(__name__)

_FRAME_PX = (800, 600)  # 230 dots to the inch, at two photos across a page


@dataclass(frozen=True)
class Print:
    jpeg: bytes
    width_px: int
    height_px: int


def printed(picture: Picture) -> Print | None:
    """None if its file is missing or damaged, which is no reason to withhold a whole report."""
    from PIL import Image  # slow to import

    try:
        with picture.open() as file, Image.open(file, formats=["JPEG"]) as image:
            image.thumbnail(_FRAME_PX, reducing_gap=1)  # decodes it at a fraction of its size
            image.save(content := BytesIO(), "JPEG", quality=78, optimize=True)
            return Print(content.getvalue(), *image.size)
    except OSError as error:
        logger.warning("A photo is left out of a report: %s", error)
        return None
