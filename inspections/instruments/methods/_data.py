import tomllib
from pathlib import Path

CORROSION = tomllib.loads((Path(__file__).parents[1] / "data/corrosion.toml").read_text("utf-8"))
