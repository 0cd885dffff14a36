"""When an observation speaks of an earlier defect. In doubt, both stay open."""

from collections.abc import Callable

from inspections.methods.records import UNNUMBERED, Observation, Track


def is_named_by(track: Track, new: Observation) -> bool:
    return any(sighting.id == new.follows for sighting in track.sightings)


def same_place(old: Observation, new: Observation) -> bool:
    return (old.defect, old.number, old.place) == (new.defect, new.number, new.place)


def _may_be_same(old: Observation, new: Observation) -> bool:
    """One of the two is vaguer. It could be another defect, so such a match lowers nothing."""
    same_member = old.number in (new.number, UNNUMBERED) or _is_tally(new)
    sizes = ((old.area_m2, new.area_m2), (old.length_m, new.length_m), (old.count, new.count))
    return (
        old.defect == new.defect
        and same_member
        and not (old.place and new.place and old.place != new.place)
        and new.severity >= old.severity
        and all((now or 0) >= (was or 0) for was, now in sizes)
    )


def _is_tally(observation: Observation) -> bool:
    """Such as "2 fenders fallen", which does not say which two."""
    return observation.number == UNNUMBERED and observation.count is not None


def counted_in(tally: Track, others: list[Track]) -> list[Track]:
    """The earlier defects of numbered members that a tally has room for, and so stands for."""
    new, before = tally.latest, tally.sightings[-2:-1]
    room = (
        (new.count or 0) - sum(old.count or 1 for old in before)
        if _is_tally(new) and new.follows is None
        else 0
    )
    counted = []
    for track in others:
        old = track.latest
        if old.number != UNNUMBERED and (old.count or 1) <= room and _may_be_same(old, new):
            counted.append(track)
            room -= old.count or 1
    return counted


# Tried in turn, surest first. Of two defects in one place, the milder one is matched first, so
# that a patrol which lists only one cannot lower the other.
SAME_DEFECT: tuple[Callable[[Observation, Observation], bool], ...] = (
    lambda old, new: same_place(old, new) and old.grade == new.grade,
    same_place,
    _may_be_same,
)


def clears(new: Observation, track: Track) -> bool:
    """Whether a finding of "sound" speaks of this defect: of its member, kind and place."""
    old = track.latest
    if new.follows is not None:
        return not new.severity and is_named_by(track, new)
    if not new.present:
        return new.number in (old.number, UNNUMBERED)
    return (
        not new.severity
        and new.number == old.number
        and new.defect in ("", old.defect)
        and new.place in ("", old.place)
    )
