"""Which readings of different surveys were taken at one point."""

from collections import defaultdict
from collections.abc import Hashable, Iterable

#: All that says where a reading was taken, in a fixed order, with None for what is left out.
Place = tuple[Hashable, ...]


def match(surveys: Iterable[Iterable[Place]]) -> dict[Place, Place]:
    """Each place, and the fullest description of the same point.

    A place that leaves something out is the one point that agrees with the rest of it. If several
    agree, or one survey has both, it is a point of its own: a wrong match would give a wrong rate.
    """
    surveyed: dict[Place, set[int]] = defaultdict(set)
    for number, places in enumerate(surveys):
        for place in places:
            surveyed[place].add(number)
    shapes = {_shape(place) for place in surveyed}
    fitting: dict[Place, set[Place]] = defaultdict(set)
    points = {}
    for place in sorted(surveyed, key=lambda place: place.count(None)):
        point, *rivals = fitting[place] or [place]
        if rivals or surveyed[point] & surveyed[place]:
            point = place
        points[place] = point
        surveyed[point] |= surveyed[place]
        for shape in shapes:
            fitting[_cut(point, shape)].add(point)
    return points


def _shape(place: Place) -> tuple[bool, ...]:
    return tuple(part is not None for part in place)


def _cut(place: Place, shape: tuple[bool, ...]) -> Place:
    return tuple(part if kept else None for part, kept in zip(place, shape, strict=True))
