"""The placemarks of a KML, in whichever folders. Its links are never followed."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from core.tables.geodata.layer import TITLE, Layer

_TAG = re.compile(r"</?[a-zA-Z!][^<>]*>")
_CELL = r"\s*<t[dh]\b[^<>]*>([^<]*)</t[dh]>"
_ROW_OF_TWO = re.compile(rf"<tr\b[^<>]*>{_CELL}{_CELL}\s*</tr>", re.I)


def layers(text: str) -> list[Layer]:
    from defusedxml import ElementTree

    root = ElementTree.fromstring(text)
    if root.tag.rpartition("}")[2] != "kml":
        raise ValueError(root.tag)
    placemarks = root.findall(".//{*}Placemark")
    return [Layer("", [*map(_attributes, placemarks)], [*map(_shape, placemarks)], "4326")]


def _attributes(placemark: Element) -> dict[str, Any]:
    description = placemark.findtext("{*}description", "")
    found = {
        **{d.get("name", ""): d.findtext("{*}value") for d in placemark.iterfind(".//{*}Data")},
        **{d.get("name", ""): d.text for d in placemark.iterfind(".//{*}SimpleData")},
    }
    if table := _ROW_OF_TWO.findall(description):  # where ArcGIS puts the attributes
        pairs = ((html.unescape(name).strip(), html.unescape(cell)) for name, cell in table)
        found = {name: None if cell == "<Null>" else cell for name, cell in pairs} | found
    elif description.strip():
        found.setdefault("description", html.unescape(_TAG.sub(" ", description)))
    title = placemark.findtext("{*}name", "").strip()
    return {TITLE: title, **found} if title else found


def _shape(placemark: Element) -> Any:
    import shapely

    parts = [*_parts(placemark)]
    return shapely.GeometryCollection(parts) if len(parts) > 1 else next(iter(parts), None)


def _parts(placemark: Element) -> Iterator[Any]:
    import shapely

    for point in placemark.iterfind(".//{*}Point"):
        yield shapely.Point(_positions(point))
    for line in placemark.iterfind(".//{*}LineString"):
        yield shapely.LineString(_positions(line))
    for polygon in placemark.iterfind(".//{*}Polygon"):
        [outer] = polygon.iterfind("{*}outerBoundaryIs")
        holes = polygon.iterfind("{*}innerBoundaryIs/{*}LinearRing")
        yield shapely.Polygon(_positions(outer), [*map(_positions, holes)])


def _positions(element: Element) -> list[tuple[float, float]]:
    text = ",".join(map(str.strip, element.findtext(".//{*}coordinates", "").split(",")))
    return [(float(x), float(y)) for x, y, *_height in (each.split(",") for each in text.split())]
