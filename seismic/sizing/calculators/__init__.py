"""The quick checks. Each is a form that works out its own answer, for the page and the API."""

from seismic.sizing.calculators.base import Calculator
from seismic.sizing.calculators.berths import Berth, Bollards, Fender
from seismic.sizing.calculators.breakwaters import Armour, Crest

CALCULATORS: dict[str, type[Calculator]] = {
    "berth": Berth,
    "bollards": Bollards,
    "fender": Fender,
    "armour": Armour,
    "crest": Crest,
}
