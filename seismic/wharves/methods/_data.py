import tomllib
from pathlib import Path

DATA = tomllib.loads((Path(__file__).parents[1] / "data/wharves.toml").read_text("utf-8"))
G = 9.80665  # m/s², and so kN in a tonne-force
