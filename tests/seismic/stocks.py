from dataclasses import MISSING, fields

import numpy as np

from seismic.methods import annual, loss, scenario
from seismic.methods.stock import Stock

# The worked example: 10 simple spans on single columns, on medium ground.
EXAMPLE = {
    "kind": "bridge",
    "structure_type": "",
    "lon": 120.7,
    "lat": 24.0,
    "length_m": 370,
    "width_m": 27.1,
    "spans": 10,
    "skew_deg": 20,
    "continuity": "simple",
    "pier_type": "single_column",
    "design_year": 1975,
    "retrofitted": 0,
    "foundation": "deep",
    "ground": "medium",
}


def stock(**changed):
    facts = {f.name: np.nan for f in fields(Stock) if f.default is MISSING} | EXAMPLE | changed
    return Stock(
        **{k: np.array([v], str if isinstance(v, str) else float) for k, v in facts.items()}
    )


def only(outcome):
    return {name: value[0] for name, value in vars(outcome).items()}


def assess(distance=20.0, magnitude=7.1, **changed):
    return only(scenario.assess(stock(**changed), magnitude, np.array([distance])))


def yearly(curve=None, **changed):
    return only(annual.assess(stock(**changed), [(np.array([True]), curve)] if curve else ()))


def assumed(outcome):
    return {name for name, flag in zip(loss.ASSUMABLE, outcome["assumed"], strict=True) if flag}
