"""A section to scale, with the sea on the left: as SVG for a page, and as a picture for a PDF.

It draws whatever it is given, since a form is drawn while it is still being filled in.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from typing import IO, Any, NamedTuple

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.figures import figure
from seismic.wharves.keys import Values

_WIDTH, _HEIGHT, _LEAST_HEIGHT = 800, 600, 360
_FACE_X, _TOP_Y, _BOTTOM_Y, _ROOM_X = 250, 70, 555, 380
_TEXT_PX = 19
_INK, _STEEL, _DANGER, _TIDE = "#17242e", "#12344d", "#b3261e", "#0b6285"
_WATER, _CONCRETE, _FILL, _CLAY = "#d5ebf6", "#c9d1d7", "#e3cf9b", "#cfc3b8"
_SANDS = ("#f5ebcf", "#ebddb5")


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float
    fill: str
    outline: str | None = None


class Line(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    colour: str
    width: int = 2


class Text(NamedTuple):
    x: float
    y: float  # of its baseline
    words: str
    colour: str = _INK
    anchor: str = "start"


@dataclass
class Drawing:
    height: int
    shapes: list[Box | Line] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def svg(self) -> SafeString:
        frame = (
            '<svg class="section-drawing" viewBox="0 0 {} {}" role="img" aria-label="{}" '
            'font-size="{}">{}</svg>'
        )
        parts = format_html_join("", "{}", ([_as_svg(s)] for s in (*self.shapes, *self.texts)))
        return format_html(frame, _WIDTH, self.height, _("Cross-section"), _TEXT_PX, parts)

    def jpeg(self) -> IO[bytes]:
        import pylopdf_fonts_zh_tw
        from PIL import Image, ImageDraw, ImageFont

        image = Image.new("RGB", (_WIDTH, self.height), "white")
        pen = ImageDraw.Draw(image)
        font = ImageFont.truetype(pylopdf_fonts_zh_tw.sans_path(), _TEXT_PX)
        for shape in self.shapes:
            if isinstance(shape, Box):
                pen.rectangle(shape[:4], shape.fill, shape.outline, 2)
            else:
                pen.line(shape[:4], shape.colour, shape.width)
        for text in self.texts:
            anchor = {"start": "ls", "middle": "ms", "end": "rs"}[text.anchor]
            pen.text(text[:2], text.words, text.colour, font, anchor)
        image.save(content := BytesIO(), "JPEG", quality=95)
        content.seek(0)
        return content


def _as_svg(shape: Box | Line | Text) -> SafeString:
    if isinstance(shape, Text):
        text = '<text x="{0}" y="{1}" fill="{3}" text-anchor="{4}">{2}</text>'
        return format_html(text, round(shape.x), round(shape.y), *shape[2:])
    corners = [round(each) for each in shape[:4]]
    if isinstance(shape, Line):
        path = '<path d="M{} {}L{} {}" stroke="{}" stroke-width="{}"/>'
        return format_html(path, *corners, shape.colour, shape.width)
    path = '<path d="M{0} {1}H{2}V{3}H{0}Z" fill="{4}" stroke="{5}" stroke-width="2"/>'
    return format_html(path, *corners, shape.fill, shape.outline or "none")


def draw(values: Values, sounded_m: float | None = None) -> Drawing | None:
    """None until there is a crown with a seabed under it."""
    crown, seabed = values.get("crown_m"), values.get("seabed_m", values.get("base_m"))
    if crown is None or seabed is None or seabed >= crown:
        return None
    return _Draughtsman(values, crown, seabed, sounded_m).drawing()


class _Draughtsman:
    def __init__(self, values: Values, crown: float, seabed: float, sounded: float | None) -> None:
        self.values, self.crown, self.seabed = values, crown, seabed
        self.sounded = sounded if sounded is not None and sounded < seabed else None
        self.piles = [row for row in values.get("pile", ()) if "free_length_m" in row]
        lows = [seabed, sounded, values.get("base_m"), values.get("tip_m")]
        lows += map(self._tip_of, self.piles)
        height = crown - min(level for level in lows if level is not None)
        reach = max(values.get("width_m", 1), values.get("anchor_distance_m", 1), self._cell_m)
        self.scale = min((_BOTTOM_Y - _TOP_Y) / height, _ROOM_X / reach)
        # A wide section is drawn small, and needs less of the ground under it.
        self.made = Drawing(
            round(max(_HEIGHT - _BOTTOM_Y + self._y(crown - height), _LEAST_HEIGHT))
        )

    def drawing(self) -> Drawing:
        self._ground()
        getattr(self, f"_{self.values['type']}")()
        self._levels()
        return self.made

    @property
    def _cell_m(self) -> float:
        return 2 * self.values.get("radius_m", 0)

    def _tip_of(self, pile: Values) -> float:
        return self.crown - pile["free_length_m"] - pile.get("embedment_m", 0)

    def _x(self, landward_m: float) -> float:
        return _FACE_X + landward_m * self.scale

    def _y(self, level_m: float) -> float:
        return min(max(_TOP_Y + (self.crown - level_m) * self.scale, 0), _HEIGHT)

    def _box(self, left: float, top: float, right: float, bottom: float, *colours: Any) -> None:
        if right > left and bottom > top:
            self.made.shapes.append(Box(left, top, right, bottom, *colours))

    def _line(self, *line: Any) -> None:
        self.made.shapes.append(Line(*line))

    def _say(self, text: Text) -> None:
        """Under any label that is in its way."""
        column = (t for t in self.made.texts if (t.x, t.anchor) == (text.x, text.anchor))
        for other in sorted(column, key=lambda each: each.y):
            if abs(other.y - text.y) < _TEXT_PX + 2:
                text = text._replace(y=other.y + _TEXT_PX + 2)
        self.made.texts.append(text)

    def _ground(self) -> None:
        values, bed = self.values, self._y(self.sounded or self.seabed)
        if "sea_level_m" in values:
            self._box(0, self._y(values["sea_level_m"]), _FACE_X, bed, _WATER)
        layers = [layer for layer in values.get("soil", ()) if "top_m" in layer]
        self._box(0, bed, _WIDTH, _HEIGHT, _SANDS[0])
        for number, layer in enumerate(sorted(layers, key=lambda each: -each["top_m"])):
            top, is_clay = self._y(layer["top_m"]), layer.get("cohesion_kpa")
            colour = _CLAY if is_clay else _SANDS[number % 2]
            self._box(_FACE_X, top, _WIDTH, _HEIGHT, colour)
            self._box(0, max(top, bed), _FACE_X, _HEIGHT, colour)
            self._line(0 if top > bed else _FACE_X, top, _WIDTH, top, "#9aa8b3", 1)
            strength = f"φ {figure(layer.get('friction_deg')) or '?'}°"
            said = f"c {figure(is_clay)} kPa" if is_clay else strength
            self._say(Text(_WIDTH - 8, top + _TEXT_PX + 2, said, anchor="end"))
        if surcharge := values.get("surcharge_kpa"):
            for x in range(_WIDTH - 150, _WIDTH, 28):
                for foot in ((x, _TOP_Y - 28), (x - 5, _TOP_Y - 10), (x + 5, _TOP_Y - 10)):
                    self._line(*foot, x, _TOP_Y - 2, _INK, 1)
            self._say(Text(_WIDTH - 8, _TOP_Y - 36, f"w {figure(surcharge)} kPa", anchor="end"))

    def _gravity(self) -> None:
        values, top = self.values, float(_TOP_Y)
        if not {"width_m", "base_m"} <= values.keys():
            return
        joints = [joint for joint in values.get("joint", ()) if "level_m" in joint]
        for plane in (*joints, {"level_m": values["base_m"]}):
            width, foot = plane.get("width_m") or values["width_m"], self._y(plane["level_m"])
            self._box(_FACE_X, top, self._x(width), foot, _CONCRETE, _INK)
            top = max(top, foot)
        self._width(values["width_m"], top - 12)

    def _cellular(self) -> None:
        right, tip = self._x(self._cell_m), self._y(self.values.get("tip_m", self.seabed))
        self._box(_FACE_X, _TOP_Y, right, self._y(self.seabed), _FILL)
        for x in (_FACE_X, right):
            self._line(x, _TOP_Y, x, tip, _STEEL, 5)
        self._box(_FACE_X - 3, _TOP_Y - 6, right + 3, _TOP_Y + 6, _CONCRETE, _INK)
        if self._cell_m:
            self._width(self._cell_m, self._y(self.seabed) - 12)

    def _sheet_pile(self) -> None:
        values = self.values
        self._line(_FACE_X, _TOP_Y, _FACE_X, self._y(values.get("tip_m", self.seabed)), _STEEL, 7)
        if "tie_m" not in values:
            return
        distance, tie = values.get("anchor_distance_m"), self._y(values["tie_m"])
        end = self._x(distance) if distance else _FACE_X + 120
        self._line(_FACE_X, tie, end, tie, _STEEL, 3)
        if distance and {"anchor_top_m", "anchor_bottom_m"} <= values.keys():
            top, foot = self._y(values["anchor_top_m"]), self._y(values["anchor_bottom_m"])
            self._box(end, top, end + 12, foot, _CONCRETE, _INK)
            self._width(distance, _TOP_Y - 10)

    def _pier(self) -> None:
        """The spacing of its piles plays no part in the check, and is not to scale."""
        step = (_WIDTH - _FACE_X - 40) / max(len(self.piles), 1)
        bed = self._y(self.sounded or self.seabed)
        for number, pile in enumerate(self.piles):
            left = _FACE_X + number * step
            ground, x = self._y(self.crown - pile["free_length_m"]), left + step / 2
            self._box(left, ground, left + step + 40, bed + 1, _SANDS[0])
            self._line(x, _TOP_Y, x, self._y(self._tip_of(pile)), _STEEL, 9)
            if step > 90:
                self._say(Text(x + 10, ground - 6, f"{figure(pile['free_length_m'])} m"))
        self._box(_FACE_X, _TOP_Y - 16, _WIDTH - 30, _TOP_Y, _CONCRETE, _INK)

    def _width(self, metres: float, y: float) -> None:
        self._say(Text(self._x(metres / 2), y, f"{figure(metres)} m", anchor="middle"))

    def _levels(self) -> None:
        for level, name, colour in sorted(self._marks(), key=lambda mark: -mark[0]):
            self._line(0, self._y(level), _FACE_X, self._y(level), colour, 1)
            self._say(Text(6, self._y(level) - 5, f"{name} {level:+.2f}", colour))
        if (water := self.values.get("residual_water_m")) is not None:
            self._line(_FACE_X, self._y(water), _WIDTH - 100, self._y(water), _TIDE, 1)
            self._say(Text(_FACE_X + 10, self._y(water) + _TEXT_PX, f"RWL {water:+.2f}", _TIDE))

    def _marks(self) -> Iterator[tuple[float, str, str]]:
        values = self.values
        base = values.get("base_m")
        marks = (
            (self.crown, _("Crown level"), _INK),
            (values.get("sea_level_m"), _("Sea level"), _TIDE),
            (self.seabed, _("Seabed level"), _INK),
            (self.sounded, _("As sounded"), _DANGER),
            (None if base == self.seabed else base, _("Base level"), _INK),
            (values.get("tip_m"), _("Pile tips"), _INK),
        )
        return ((level, name, colour) for level, name, colour in marks if level is not None)
