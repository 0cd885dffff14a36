"""What a series of inspections leaves open. The result depends on their dates alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

Group = tuple[int, str]  # a unit, and a component type in it
UNNUMBERED = 0  # members of a group that a survey does not tell apart


@dataclass(frozen=True, slots=True)
class Observation:
    id: int
    date: date
    group: Group
    number: int
    defect: str
    place: str  # on the member; blank if none is given
    grade: str
    severity: float  # 0: sound
    seen: bool = True
    area_m2: float | None = None
    length_m: float | None = None
    count: int | None = None


@dataclass(frozen=True)
class Survey:
    date: date
    observations: Sequence[Observation]
    #: The groups in a periodic inspection's scope. Other inspections speak only of what they list.
    covers: frozenset[Group] = frozenset()


@dataclass
class Track:
    """One defect, through the inspections that saw it."""

    sightings: list[Observation]
    closed_on: date | None = None

    @property
    def latest(self) -> Observation:
        return self.sightings[-1]


@dataclass
class History:
    tracks: list[Track] = field(default_factory=list)
    last_seen: dict[int, date] = field(default_factory=dict)  # by unit
    _open: defaultdict[Group, list[Track]] = field(default_factory=lambda: defaultdict(list))
    #: For each group that a periodic inspection covered, the members that all of them missed.
    _missed: dict[Group, set[int]] = field(default_factory=dict)
    _listed: defaultdict[Group, set[int]] = field(default_factory=lambda: defaultdict(set))

    def surveyed_units(self) -> set[int]:
        return {unit for unit, _type in self._missed}

    def listed_groups(self) -> set[Group]:
        return set(self._listed)

    def member_grades(self, group: Group, count: int, sound: str) -> tuple[list[str], int]:
        """The worst open grade of each member whose state is known, and the number of members.

        `count` is how many the unit is taken to have; a member that a survey names is added.
        Unnumbered defects take the places of the other members, worst first.
        """
        listed = self._listed.get(group, set())
        members = {*range(1, count + 1), *listed} - {UNNUMBERED}
        worst_first = sorted(
            (track.latest for track in self._open.get(group, ())), key=lambda o: -o.severity
        )
        numbered = {o.number: o.grade for o in reversed(worst_first) if o.number != UNNUMBERED}
        unnumbered = [
            o.grade for o in worst_first if o.number == UNNUMBERED for _ in range(o.count or 1)
        ]
        places = max(len(members) - len(numbered), 1 if UNNUMBERED in listed else 0)
        grades = [*numbered.values(), *unnumbered[:places]]

        known = listed | (members - self._missed[group] if group in self._missed else set())
        known_count = len(known - {UNNUMBERED}) or len(known)
        return grades + [sound] * (known_count - len(grades)), len(numbered) + places

    def _apply(self, survey: Survey) -> None:
        by_group = defaultdict(list)
        for observation in survey.observations:
            by_group[observation.group].append(observation)
        for group in sorted(survey.covers | by_group.keys()):
            seen = [o for o in by_group[group] if o.seen]
            unseen = {o.number for o in by_group[group] if not o.seen}
            covered = group in survey.covers and UNNUMBERED not in unseen
            if covered:
                self._missed[group] = self._missed.get(group, unseen) & unseen
            if seen:
                self._listed[group].update(o.number for o in seen)
            if covered or seen:
                self.last_seen[group[0]] = survey.date

            found, not_found = self._follow(self._open[group], [o for o in seen if o.severity])
            for tally in found:
                for track in _counted_in(tally, [each for each in not_found if not each.closed_on]):
                    track.closed_on = survey.date
            for track in not_found:
                # An unnumbered defect may be on the very member that was not seen.
                hidden = unseen and track.latest.number in {*unseen, UNNUMBERED}
                if (covered and not hidden) or any(_clears(o, track.latest) for o in seen):
                    track.closed_on = survey.date
            self._open[group] = found + [track for track in not_found if not track.closed_on]

    def _follow(
        self, earlier: list[Track], defects: list[Observation]
    ) -> tuple[list[Track], list[Track]]:
        """Give each defect a track, one to one. Return those, and the earlier ones left over."""
        left, found = sorted(earlier, key=lambda track: track.latest.severity), []
        for same in _SAME_DEFECT:
            unpaired = []
            for new in defects:
                at = next((i for i, old in enumerate(left) if same(old.latest, new)), None)
                if at is None:
                    unpaired.append(new)
                else:
                    found.append(left.pop(at))
                    found[-1].sightings.append(new)
            defects = unpaired
        fresh = [Track([new]) for new in defects]
        self.tracks += fresh
        return found + fresh, left


def replay(surveys: Iterable[Survey]) -> History:
    """Apply approved inspections, which must come in the order in which they were made."""
    history = History()
    for survey in surveys:
        history._apply(survey)
    return history


def _same_place(old: Observation, new: Observation) -> bool:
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


def _counted_in(tally: Track, others: list[Track]) -> list[Track]:
    """The earlier defects of numbered members that a tally has room for, and so stands for."""
    new, before = tally.latest, tally.sightings[-2:-1]
    room = (new.count or 0) - sum(old.count or 1 for old in before) if _is_tally(new) else 0
    counted = []
    for track in others:
        old = track.latest
        if old.number != UNNUMBERED and (old.count or 1) <= room and _may_be_same(old, new):
            counted.append(track)
            room -= old.count or 1
    return counted


# Tried in turn, surest first. Of two defects in one place, the milder one is matched first, so
# that a patrol which lists only one cannot lower the other.
_SAME_DEFECT: tuple[Callable[[Observation, Observation], bool], ...] = (
    lambda old, new: _same_place(old, new) and old.grade == new.grade,
    _same_place,
    _may_be_same,
)


def _clears(new: Observation, old: Observation) -> bool:
    """Whether a finding of "sound" speaks of this defect: of its member, kind and place."""
    return (
        not new.severity
        and new.number == old.number
        and new.defect in ("", old.defect)
        and new.place in ("", old.place)
    )
