import json
import re
from typing import Any

from core.tables.geodata.layer import Layer


def layers(text: str) -> list[Layer]:
    document = json.loads(text)
    features = [document] if document["type"] == "Feature" else document["features"]
    named = re.search(r"EPSG\D+(?:[\d.]*[:/])?(\d+)", json.dumps(document.get("crs")), re.I)
    records = [dict(feature.get("properties") or {}) for feature in features]
    shapes = [_shape(feature["geometry"]) for feature in features]
    return [Layer("", records, shapes, named[1] if named else "")]


def _shape(geometry: Any) -> Any:
    import shapely

    return shapely.geometry.shape(geometry) if geometry else None
