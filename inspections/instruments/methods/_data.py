from core import datafiles

CORROSION = datafiles.read("inspections.instruments", "corrosion")
