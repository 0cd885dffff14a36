from typing import Any

from core import datafiles


def read(name: str) -> dict[str, Any]:
    return datafiles.read("seismic.ground", name)
