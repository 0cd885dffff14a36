"""Line charts, bar charts and heat maps as SVG. The page's style sheet colours them.

They are built as an element tree, so a label stays text whatever it holds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element, SubElement, tostring

WIDTH = 900
_LEFT, _RIGHT, _TOP, _BOTTOM = 76, WIDTH - 28, 14, 290
_LETTER = 7.5  # about the width of a Latin letter
_LONGEST_LABEL = 60
# A shape for each series, so that colour is not all that tells them apart.
_MARKERS = (
    "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
    "m-4-4h8v8h-8z",
    "m0-5.5 5 9.5h-10z",
    "m0-5.5 5.5 5.5-5.5 5.5-5.5-5.5z",
    "m0 5.5 5-9.5h-10z",
    "m-1.5-5h3v3.5h3.5v3h-3.5v3.5h-3v-3.5h-3.5v-3h3.5z",
)
MOST_SERIES = len(_MARKERS)
_CELL_WIDTH, _CELL_HEIGHT, _CELLS_ACROSS = 48, 32, 17

Tick = tuple[float, str]


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    guide: str = ""  # the class of a line that is no measurement, such as a limit
    curve: bool = False  # computed, so drawn with one marker and in the order given


@dataclass(frozen=True)
class Axis:
    label: str
    least_span: float = 0  # so that noise is not blown up to fill the chart
    whole: bool = False  # ticks at whole numbers only, as for years
    names: Sequence[str] = ()  # of the positions 0, 1, 2 …, for an axis with no scale
    downward: bool = False  # of the upright axis, as for depths

    def ticks(self, values: Sequence[float]) -> list[Tick]:
        """Round values that take in all of these."""
        if self.names:
            every = ceil(sum(_width(name) + 16 for name in self.names) / (_RIGHT - _LEFT))
            named = [(n, "" if n % every else name) for n, name in enumerate(self.names)]
            return [(-0.5, ""), *named, (len(named) - 0.5, "")]
        low, high = min(values), max(values)
        span = max(high - low, self.least_span) or 1
        spare = (span - (high - low)) / 2
        power = 10 ** floor(log10(span / 8))
        step = next(power * n for n in (1, 2, 5, 10) if power * n * 8 >= span)
        step = max(step, 1) if self.whole else step
        first, last = floor(round((low - spare) / step, 6)), ceil(round((high + spare) / step, 6))
        places, grouping = max(0, -floor(log10(step))), "" if self.whole else ","
        return [(n * step, f"{n * step:{grouping}.{places}f}") for n in range(first, last + 1)]


@dataclass(frozen=True)
class Cell:
    text: str
    shade: str  # its class


def line_chart(title: str, series: Sequence[Series], x: Axis, y: Axis) -> str:
    points = [point for each in series for point in each.points]
    across, up = x.ticks([p[0] for p in points]), y.ticks([p[1] for p in points])

    def left(value: float) -> float:
        return _scaled(value, across, _LEFT, _RIGHT)

    def top(value: float) -> float:
        return _scaled(value, up, *((_TOP, _BOTTOM) if y.downward else (_BOTTOM, _TOP)))

    chart = _framed(title, x, [(left(v), t) for v, t in across], y, [(top(v), t) for v, t in up])
    keys = _legend([each.label for each in series], _BOTTOM + 68)
    for number, (each, (key_x, key_y)) in enumerate(zip(series, keys, strict=True)):
        group = _add(chart, "g", each.guide or f"series-{number % MOST_SERIES}")
        ordered = each.points if each.curve else sorted(each.points)
        spots = [f"{left(a)} {top(b)}" for a, b in ordered]
        _add(group, "path", "line", d=f"M{'L'.join(spots)}M{key_x} {key_y}h26")
        marked = spots[len(spots) // 2 :][:1] if each.curve else spots  # one, to match its key
        for spot in () if each.guide else (*marked, f"{key_x + 13} {key_y}"):
            _add(group, "path", "marker", d=f"M{spot}{_MARKERS[number % MOST_SERIES]}")
        _add(chart, "text", "", _short(each.label), x=key_x + 32, y=key_y + 5)
    return _finished(chart, keys[-1][1] + 16)


def bar_chart(
    title: str, stacks: Mapping[str, Sequence[float]], limits: Series, x: Axis, y: Axis
) -> str:
    """A bar for each of `x.names`, stacked by label. `limits` draws a line across each bar."""
    totals = [sum(parts) for parts in zip(*stacks.values(), strict=True)]
    across, up = x.ticks(()), y.ticks([0, *totals, *(limit for _at, limit in limits.points)])
    half = round(min((_RIGHT - _LEFT) / len(totals) * 0.35, 60), 1)

    def left(place: float) -> float:
        return _scaled(place, across, _LEFT, _RIGHT)

    def top(value: float) -> float:
        return _scaled(value, up, _BOTTOM, _TOP)

    chart = _framed(title, x, [(left(v), t) for v, t in across], y, [(top(v), t) for v, t in up])
    labels = [*stacks, limits.label]
    keys, floors = _legend(labels, _BOTTOM + 68), [0.0] * len(totals)
    for number, (parts, (key_x, key_y)) in enumerate(zip(stacks.values(), keys, strict=False)):
        outlines = [f"M{key_x} {key_y - 9}h26v18h-26z"]
        for place, part in enumerate(parts):
            low, high = top(floors[place]), top(floors[place] + part)
            outlines.append(f"M{left(place) - half:g} {low}V{high}h{2 * half}V{low}z")
            floors[place] += part
        _add(
            _add(chart, "g", f"series-{number % MOST_SERIES}"),
            "path",
            "marker",
            d="".join(outlines),
        )
    marks = [f"M{left(at) - half - 4:g} {top(limit)}h{2 * half + 8}" for at, limit in limits.points]
    key = f"M{keys[-1][0]} {keys[-1][1]}h26"
    _add(_add(chart, "g", limits.guide), "path", "line", d="".join([*marks, key]))
    for label, (key_x, key_y) in zip(labels, keys, strict=True):
        _add(chart, "text", "", _short(label), x=key_x + 32, y=key_y + 5)
    return _finished(chart, keys[-1][1] + 16)


def heat_map(
    title: str,
    corner: str,
    rows: Sequence[str],
    columns: Sequence[str],
    cells: Sequence[Sequence[Cell | None]],
    legend: Sequence[Cell],
) -> str:
    """`corner` says what the columns are. A long map is cut into bands, to stay legible."""
    chart, y = _chart(title), 0
    for start in range(0, len(columns), _CELLS_ACROSS):
        band = slice(start, start + _CELLS_ACROSS)
        _add(chart, "text", "axis", corner, x=_LEFT, y=y + 16)
        for number, name in enumerate(columns[band]):
            _add(chart, "text", "middle", name, x=_LEFT + (number + 0.5) * _CELL_WIDTH, y=y + 38)
        y += 46
        for name, row in zip(rows, cells, strict=True):
            _add(chart, "text", "end", name, x=_LEFT - 8, y=y + 21)
            for number, cell in enumerate(row[band]):
                _cell(chart, cell or Cell("–", "blank"), _LEFT + number * _CELL_WIDTH, y)
            y += _CELL_HEIGHT
        y += 12
    keys = _legend([each.text for each in legend], y + 14)
    for each, (key_x, key_y) in zip(legend, keys, strict=True):
        _add(_add(chart, "g", each.shade), "rect", "", x=key_x, y=key_y - 9, width=26, height=18)
        _add(chart, "text", "", each.text, x=key_x + 32, y=key_y + 5)
    return _finished(chart, keys[-1][1] + 16)


def _framed(title: str, x: Axis, across: Sequence[Tick], y: Axis, up: Sequence[Tick]) -> Element:
    """A chart with its rules and labels. The ticks are at their places on it."""
    chart = _chart(title)
    for left, text in across:
        _add(chart, "path", "rule", d=f"M{left} {_TOP}V{_BOTTOM}")
        _add(chart, "text", "middle", text, x=left, y=_BOTTOM + 20)
    for top, text in up:
        _add(chart, "path", "rule", d=f"M{_LEFT} {top}H{_RIGHT}")
        _add(chart, "text", "end", text, x=_LEFT - 8, y=top + 5)
    _add(chart, "text", "middle axis", x.label, x=(_LEFT + _RIGHT) / 2, y=_BOTTOM + 42)
    turned = f"translate(14 {(_TOP + _BOTTOM) / 2}) rotate(-90)"
    _add(chart, "text", "middle axis", y.label, transform=turned)
    return chart


def _cell(chart: Element, cell: Cell, x: float, y: float) -> None:
    group = _add(chart, "g", f"cell {cell.shade}")
    _add(group, "rect", "", x=x + 1, y=y + 1, width=_CELL_WIDTH - 2, height=_CELL_HEIGHT - 2)
    _add(group, "text", "middle", cell.text, x=x + _CELL_WIDTH / 2, y=y + 21)


def _legend(labels: Sequence[str], y: float) -> list[tuple[float, float]]:
    """Where each label's key goes, in as many lines as they need."""
    x: float = _LEFT
    keys = []
    for label in labels:
        width = _width(_short(label)) + 54
        if x > _LEFT and x + width > WIDTH:
            x, y = _LEFT, y + 24
        keys.append((x, y))
        x += width
    return keys


def _chart(title: str) -> Element:
    chart = Element("svg", {"class": "plot", "role": "img", "aria-label": title})
    SubElement(chart, "title").text = title
    return chart


def _finished(chart: Element, height: float) -> str:
    chart.set("viewBox", f"0 0 {WIDTH} {height}")
    return tostring(chart, encoding="unicode")


def _add(parent: Element, tag: str, css: str, text: str = "", **attributes: object) -> Element:
    given = {name: str(value) for name, value in attributes.items()}
    element = SubElement(parent, tag, given | ({"class": css} if css else {}))
    element.text = text
    return element


def _scaled(value: float, ticks: Sequence[Tick], start: float, end: float) -> float:
    low, high = ticks[0][0], ticks[-1][0]
    return round(start + (end - start) * (value - low) / (high - low), 1)


def _short(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def _width(text: str) -> float:
    return _LETTER * sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)
