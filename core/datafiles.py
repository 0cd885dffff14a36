"""The coefficients and catalogues that apps ship. `methods` packages use this, so no Django."""

import tomllib
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parents[1]


def read(app: str, name: str) -> dict[str, Any]:
    """The content of `data/NAME.toml` in an app, such as `seismic.ground`."""
    return tomllib.loads(_ROOT.joinpath(*app.split("."), "data", f"{name}.toml").read_text("utf-8"))
