from core import datafiles

DATA = datafiles.read("seismic.wharves", "wharves")
G = 9.80665  # m/s², and so kN in a tonne-force
