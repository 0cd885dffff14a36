"""Every coefficient of a loss run, as shipped, by the name of its file in `seismic/data/`."""

from seismic.methods._data import Table, read

_FILES = ("shaking", "haz_taiwan", "hazus", "liquefaction", "harbour", "hazard")
PARAMETERS: Table = {name: read(name) for name in _FILES}
