"""Files for the tests."""

import numpy as np

LAYER_HEADER = "top_m,bottom_m,spt_n,fines_pct,unit_weight"
#: The computed example: water at 2 m; at 0.24 g and M 7.3, FL is 0.600, 0.833 and 1.187.
THREE_LAYERS = ("0,2,,,18", "2,8,8,10,19.5", "8,14,14,20,19.5", "14,20,28,3,19.5")


def log(*layers, code="BH-1", asset="", water="2"):
    rows = [f"KEL,{code},{asset},{water},{layer}" for layer in layers or THREE_LAYERS]
    return "\n".join([f"site,borehole,asset,water_depth_m,{LAYER_HEADER}", *rows])


def pulse(peak=0.3):
    """`peak` for 0.5 s, then rest, in steps of 0.01 s. The step down takes half of its 0.01 s."""
    return np.array([peak] * 50 + [peak / 2] + [0] * 249)


def at2(
    values=None, counts="NPTS=  {n}, DT=   .0100 SEC", kind="ACCELERATION TIME SERIES IN UNITS OF G"
):
    values = pulse() if values is None else values
    rows = ("".join(f"{v:15.7E}" for v in values[i : i + 5]) for i in range(0, len(values), 5))
    header = ["PEER NGA STRONG MOTION DATABASE RECORD", "Made up, 1/1/2000, Quay, 90", kind]
    return "\n".join([*header, counts.format(n=len(values)), *rows]) + "\n"


def columns(header="time (s),acceleration (g)", values=None, delimiter=","):
    values = pulse() if values is None else values
    rows = (f"{n / 100:.2f}{delimiter}{value:.9g}" for n, value in enumerate(values))
    return "\n".join([header, *rows] if header else rows)
