"""Reading accelerograms: PEER's AT2, and columns of time and acceleration.

A file comes as its lines, each with its number and its cells. A refusal's argument `line`, where
it has one, is the line at fault.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.movement import G_CM_S2, Accelerogram
from seismic.methods._data import Floats

Line = tuple[int, Sequence[str]]

#: The size of each unit, in g.
UNITS = {"g": 1.0, "gal": 1 / G_CM_S2, "m/s2": 100 / G_CM_S2}
SAMPLES = (10, 200_000)
STEPS_S = (0.0005, 0.05)
POSSIBLE_PEAKS = (0.002, 3.0)  # in g: beyond these the unit must be wrong
USUAL_PEAKS = (0.05, 1.2)  # of the records that structures are checked with

_PER_S2 = r"/s(?:ec)?(?:\^?2|\*\*2|/s(?:ec)?)"
_SPELLINGS = {
    "g": r"(?:[(\[]|units?(?: of|:|=)?|單位:?|^)\s*g\s*(?:[)\].,]|$)|(?<=[a-z])_g\b|units of g\b",
    "gal": rf"(?<![a-z])(?:gals?(?![a-z])|cm{_PER_S2}|cm_s2)",
    "m/s2": rf"(?<![a-z])(?:m{_PER_S2}|m_s2)",
}
_FOREIGN_UNIT = re.compile(rf"(?<![a-z])(?:(?:mm|in|ft){_PER_S2}|mg(?![a-z]))|%\s?g\b")
_NOT_ACCELERATION = re.compile(r"velocity|displacement|(?<!加)速度|位移")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_IS_NUMBER = re.compile(_NUMBER, re.IGNORECASE | re.ASCII)
_AT2_HEADERS = (
    re.compile(rf"npts\s*=\s*(\d+)[\s,]*dt\s*=\s*({_NUMBER})"),
    re.compile(rf"^\s*(\d+)[\s,]+({_NUMBER})[\s,]+npts[\s,]+dt"),
)
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-)")  # Fortran leaves no room before a minus sign
_FULL_EXPONENT = re.compile(r".*[ed][-+]\d\d+", re.IGNORECASE)
_HEADER_LINES = 100
#: How far a time may be off its even place, in steps: it is often printed to few digits.
_JITTER = 0.15


@dataclass(frozen=True)
class Reading:
    motion: Accelerogram
    title: str  # what an AT2 file says of the earthquake and the station
    units: str
    doubtful_line: int | None = None  # taken as header, though it may be a damaged sample

    @property
    def has_unusual_peak(self) -> bool:
        return not USUAL_PEAKS[0] <= self.motion.pga <= USUAL_PEAKS[1]

    @property
    def ends_abruptly(self) -> bool:
        """Whether the last half second still shakes at a third of the peak."""
        last = self.motion.acceleration[-max(1, round(0.5 / self.motion.step_s)) :]
        return bool(np.abs(last).max() > self.motion.pga / 3)


def read(lines: Sequence[Line], units: str = "", column: int | None = None) -> Reading:
    """`units` is one of `UNITS`; `column` is that of the acceleration, the time's being 1."""
    for position, (_number, cells) in enumerate(lines[:_HEADER_LINES]):
        text = _plain(" ".join(cells))
        if found := next(filter(None, (each.search(text) for each in _AT2_HEADERS)), None):
            count, step_s = int(found[1]), float(found[2].replace("d", "e"))
            return _read_at2(lines[:position], lines[position + 1 :], count, step_s, units)
    return _read_columns(lines, units, column)


def _read_at2(
    header: Sequence[Line], body: Sequence[Line], count: int, step_s: float, units: str
) -> Reading:
    texts = [" ".join(cells) for _number, cells in header]
    unit = _unit(texts[-1:], texts, units)
    words = [
        (number, word)
        for number, cells in body
        for word in _RUN_TOGETHER.sub(" ", " ".join(cells)).split()
    ]
    if len(words) < count:
        raise MethodError("record_cut_off", found=len(words), stated=count)
    values = _numbers(words)
    if values[count:].any():  # zeros may fill the last line
        raise MethodError("record_too_long", found=len(words), stated=count)
    title = texts[1] if len(texts) > 2 else ""
    return Reading(_motion(step_s, values[:count], unit), title, unit)


def _read_columns(lines: Sequence[Line], units: str, column: int | None) -> Reading:
    starts = (n for n, (_number, cells) in enumerate(lines[:_HEADER_LINES]) if _is_data(cells))
    if (start := next(starts, None)) is None:
        raise MethodError("record_unreadable")
    header = [cells for _number, cells in lines[:start]]
    body = [line for line in lines[start:] if not line[1][0].startswith("#")]
    width = len(body[0][1])
    if (column is None and width > 2) or (column or 2) > width:
        raise MethodError("record_column", columns=width, line=body[0][0])
    for number, cells in body:
        if len(cells) != width:
            raise MethodError("record_ragged", cells=len(cells), columns=width, line=number)
    index = (column or 2) - 1
    headings = [cells[index] for cells in header[-2:] if len(cells) == width]
    unit = _unit(headings, [" ".join(cells) for cells in header], units)
    times, values = (_numbers([(n, cells[i]) for n, cells in body]) for i in (0, index))
    step_s = _even_step(times, [number for number, _cells in body])
    doubtful = header and times[0] > 0 and any(map(_IS_NUMBER.fullmatch, header[-1]))
    line = lines[start - 1][0] if doubtful else None
    return Reading(_motion(step_s, values, unit), "", unit, line)


def _is_data(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(map(_IS_NUMBER.fullmatch, cells[:2]))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _unit(headings: Sequence[str], header: Sequence[str], stated: str) -> str:
    """The unit that the values' own heading names; failing that, the rest of the header."""
    for heading in map(_plain, headings):
        if _NOT_ACCELERATION.search(heading) and "acc" not in heading:
            raise MethodError("record_not_acceleration")
        if foreign := _FOREIGN_UNIT.search(heading):
            raise MethodError("record_foreign_units", found=foreign[0])
    if len(named := _units_in(headings)) == 1 and stated and stated not in named:
        raise MethodError("record_units_differ", found=named.pop(), stated=stated)
    named = {stated} if stated else named or _units_in(header)
    if len(named) != 1:
        raise MethodError("record_units_unknown")
    return named.pop()


def _units_in(texts: Sequence[str]) -> set[str]:
    return {
        unit
        for unit, spelling in _SPELLINGS.items()
        if any(re.search(spelling, _plain(text)) for text in texts)
    }


def _numbers(words: Sequence[tuple[int, str]]) -> Floats:
    for number, word in words:
        if not _IS_NUMBER.fullmatch(word):
            raise MethodError("record_not_a_number", text=word[:40], line=number)
    values = np.array([float(word.lower().replace("d", "e")) for _number, word in words])
    # A file that is cut within its last number leaves .1234 of .1234E-05.
    full = [bool(_FULL_EXPONENT.fullmatch(word)) for _number, word in words]
    if len(full) > SAMPLES[0] and all(full[:-1]) and not full[-1] and values[-1]:
        raise MethodError("record_last_number", text=words[-1][1], line=words[-1][0])
    if not np.isfinite(values).all():
        number, word = words[int(np.argmin(np.isfinite(values)))]
        raise MethodError("record_not_a_number", text=word[:40], line=number)
    return values


def _even_step(times_s: Floats, line_numbers: Sequence[int]) -> float:
    _require_length(len(times_s))
    steps = np.diff(times_s)
    usual, mean = float(np.median(steps)), float(steps.mean())
    drift = times_s[1:] - times_s[0] - mean * np.arange(1, len(times_s))
    for off in (np.abs(steps - usual) >= 2 * _JITTER * usual, np.abs(drift) > _JITTER * mean):
        if off.any():
            at = int(np.argmax(off)) + 1
            raise MethodError("record_uneven", time=float(times_s[at]), line=line_numbers[at])
    return float(f"{mean:.9g}")


def _require_length(count: int) -> None:
    if not SAMPLES[0] <= count <= SAMPLES[1]:
        raise MethodError("record_length", found=count, low=SAMPLES[0], high=SAMPLES[1])


def _motion(step_s: float, values: Floats, unit: str) -> Accelerogram:
    _require_length(len(values))
    if not STEPS_S[0] <= step_s <= STEPS_S[1]:
        raise MethodError("record_step", step=step_s, low=STEPS_S[0], high=STEPS_S[1])
    motion = Accelerogram(step_s, values * UNITS[unit])
    if not motion.pga:
        raise MethodError("no_motion")
    if not POSSIBLE_PEAKS[0] <= motion.pga <= POSSIBLE_PEAKS[1]:
        raise MethodError("record_peak", peak=float(f"{motion.pga:.3g}"), units=unit)
    return motion
