import codecs
from collections.abc import Mapping
from contextlib import suppress
from io import BytesIO
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

from django.utils.translation import gettext as _

from core.tables.geodata.layer import Layer, decoded
from core.tables.report import UnreadableFile

MARK = b"\0\0\x27\x0a"
_NEEDED = (".shp", ".shx", ".dbf")
PARTS = (*_NEEDED, ".prj", ".cpg")


def with_companions(shp: Path) -> bytes:
    """A Shapefile is several files. These are all of them, zipped."""
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        archive.writestr(shp.name, shp.read_bytes())
        for each in shp.parent.iterdir():
            if each.stem == shp.stem and each.suffix.lower() in PARTS[1:]:
                archive.writestr(each.name, each.read_bytes())
    return content.getvalue()


def layer(name: str, parts: Mapping[str, bytes], encoding: str) -> Layer:
    """`parts` are by their suffixes."""
    import geopandas

    for suffix in _NEEDED:
        if suffix not in parts:
            raise UnreadableFile(_("The Shapefile's %(part)s is missing.") % {"part": suffix})
    if not parts[".shp"].startswith(MARK):  # or GDAL would take it for whatever it looks like
        raise ValueError(name)
    with TemporaryDirectory() as folder:
        for suffix in _NEEDED:
            Path(folder, f"map{suffix}").write_bytes(parts[suffix])
        frame = geopandas.read_file(Path(folder, "map.shp"), encoding="ISO-8859-1")  # as stored
    table = frame.drop(columns="geometry").astype(object)
    names, rows = list(table.columns), table.where(table.notna(), None).to_numpy().tolist()
    texts = {cell for row in rows for cell in row if isinstance(cell, str)}
    read = _decoding({*names, *texts}, encoding or _encoding_named(parts.get(".cpg", b"")))
    records = [{read[n]: read.get(v, v) for n, v in zip(names, row, strict=True)} for row in rows]
    system = decoded(parts.get(".prj", b""), "").strip()
    return Layer(name, records, frame.geometry.to_numpy(), system, longest_name=10)


def _encoding_named(cpg: bytes) -> str:
    name = decoded(cpg, "").lower().removeprefix("ansi").removeprefix("oem").strip()
    known = {"big5": "cp950", "big-5": "cp950", "65001": "utf-8", "88591": "latin-1", "system": ""}
    return known.get(name, f"cp{name}" if name.isdigit() else name)


def _decoding(texts: set[str], stated: str) -> dict[Any, str]:
    """What each text, which was read a byte to a letter, says."""
    candidates = [stated] if stated else ["utf-8", "cp950"]
    # A field's width may have cut its last character in two. That half is dropped.
    for whole, name in product((True, False), candidates):
        with suppress(UnicodeError, LookupError):
            "".encode(name)  # refuses codecs that are not text encodings
            decoder = codecs.getincrementaldecoder(name)
            return {text: decoder().decode(text.encode("latin-1"), whole) for text in texts}
    cause = _("The attributes are not text in %(encodings)s. State their encoding (--encoding).")
    raise UnreadableFile(cause % {"encodings": " / ".join(candidates)})
