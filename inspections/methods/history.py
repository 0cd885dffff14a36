"""What a series of inspections and repairs leaves open. It depends on their dates alone."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from inspections.methods.matching import SAME_DEFECT, clears, counted_in, is_named_by, same_place
from inspections.methods.records import (
    UNNUMBERED,
    Group,
    Mending,
    Observation,
    Removal,
    Survey,
    Track,
)

_NOTHING: frozenset = frozenset()
_FIRST = {1}


@dataclass
class History:
    tracks: list[Track] = field(default_factory=list)
    # These three are by unit.
    last_seen: dict[str, date] = field(default_factory=dict)
    covered: dict[str, frozenset[str]] = field(default_factory=dict)  # types, by periodic ones
    named: defaultdict[str, set[str]] = field(default_factory=lambda: defaultdict(set))  # types
    itemised: set[str] = field(default_factory=set)  # units with a member listed as sound
    #: What the last survey did to earlier defects: each as it was, and as it is (None: gone).
    regraded: list[tuple[Observation, Observation | None]] = field(default_factory=list)

    _open: dict[Group, list[Track]] = field(default_factory=dict)
    _missed: dict[Group, set[int]] = field(default_factory=dict)  # by every periodic one so far
    _unseen: dict[Group, set[int]] = field(default_factory=dict)  # when last looked for
    _listed: dict[Group, set[int]] = field(default_factory=dict)
    _absent: dict[Group, set[int]] = field(default_factory=dict)

    def replay(
        self, surveys: Iterable[Survey], works: Iterable[Mending | Removal] = ()
    ) -> Iterator[Survey]:
        """Apply the surveys, which must be in order, and yield each as soon as it is applied.

        A repair or a removal follows the inspections of its own day.
        """
        waiting = sorted(works, key=lambda each: (each.date, each.id), reverse=True)
        for survey in surveys:
            while waiting and waiting[-1].date < survey.date:
                self._carry_out(waiting.pop())
            self._apply(survey)
            yield survey
        while waiting:
            self._carry_out(waiting.pop())

    def open_defects(self) -> list[Observation]:
        return [track.sightings[-1] for tracks in self._open.values() for track in tracks]

    def member_grades(
        self, group: Group, count: int, sound: str, severity: Callable[[str], float]
    ) -> tuple[list[str], int]:
        """The worst open grade of each member whose state is known, and the number of members.

        `count` is how many the unit is taken to have; a member that a survey names is added.
        Unnumbered defects take the places of the other members, worst first.
        """
        listed, absent = self._listed.get(group, _NOTHING), self._absent.get(group, _NOTHING)
        if UNNUMBERED in absent:
            return [], 0
        if count == 1 and listed == _FIRST and not absent:  # the usual case on a bridge
            return self.item_grade(group, count, sound, severity)
        members = {*range(1, count + 1), *listed} - {UNNUMBERED, *absent}
        numbered: dict[int, str] = {}
        unnumbered: list[str] = []
        for each in self._worst_first(group, severity):
            if each.number == UNNUMBERED:
                unnumbered += [each.grade] * (each.count or 1)
            else:
                numbered.setdefault(each.number, each.grade)
        places = max(len(members) - len(numbered), 1 if UNNUMBERED in listed else 0)
        grades = [*numbered.values(), *unnumbered[:places]]

        missed = self._missed.get(group, _NOTHING)
        known = listed | members - missed if self._was_covered(group) else listed
        known_count = len(known - {UNNUMBERED}) or len(known)
        return grades + [sound] * (known_count - len(grades)), len(numbered) + places

    def item_grade(
        self, group: Group, count: int, sound: str, severity: Callable[[str], float]
    ) -> tuple[list[str], int]:
        """As `member_grades`, for an item that is one component however many places it has."""
        if defects := self._worst_first(group, severity):
            return [defects[0].grade], 1
        if self._listed.get(group):
            return [sound], 1
        if self._absent.get(group) or not count:
            return [], 0
        return [sound] * (self._was_covered(group) and group not in self._missed), 1

    def unseen_count(self, group: Group, members: int) -> int:
        """How many of its members could not be seen when they were last looked for."""
        unseen = self._unseen.get(group, _NOTHING)
        return members if UNNUMBERED in unseen else min(len(unseen), members)

    def _worst_first(self, group: Group, severity: Callable[[str], float]) -> list[Observation]:
        defects = [track.sightings[-1] for track in self._open.get(group, ())]
        if len(defects) > 1:
            defects.sort(key=lambda each: severity(each.grade), reverse=True)
        return defects

    def _was_covered(self, group: Group) -> bool:
        missed = self._missed.get(group, _NOTHING)
        return group[1] in self.covered.get(group[0], _NOTHING) and UNNUMBERED not in missed

    def _carry_out(self, work: Mending | Removal) -> None:
        if isinstance(work, Removal):
            self.named[work.group[0]].add(work.group[1])
            self._absent.setdefault(work.group, set()).add(work.number)
            self._listed.get(work.group, set()).discard(work.number)
            ended = [t for t in self._open.get(work.group, ()) if t.latest.number == work.number]
        else:
            tracks = (track for tracks in self._open.values() for track in tracks)
            ended = [t for t in tracks if any(o.id == work.observation_id for o in t.sightings)]
        for track in ended:
            track.closed_on, track.closed_by = work.date, work
            self._open[track.latest.group].remove(track)

    def _apply(self, survey: Survey) -> None:
        self.regraded = []
        by_group: dict[Group, list[Observation]] = {}
        if survey.units and self.named:
            by_group = {
                g: [] for g in (*self._open, *self._missed, *self._unseen) if survey.covers(g)
            }
        for observation in survey.observations:
            by_group.setdefault(observation.group, []).append(observation)
        for group, observations in by_group.items():
            unseen = {o.number for o in observations if not o.seen}
            seen = [o for o in observations if o.seen] if unseen else observations
            in_scope = survey.covers(group)
            if in_scope and (unseen or group in self._missed):
                self._note_missed(group, unseen)
            if unseen or group in self._unseen:
                still = set() if in_scope else self._unseen.get(group, set())
                self._unseen[group] = still - {o.number for o in seen} | unseen
            if observations:
                self._note_members(group, seen)
            self._update(group, seen, unseen, survey.date, in_scope and UNNUMBERED not in unseen)
        for unit in survey.units:
            before = self.covered.setdefault(unit, survey.types)
            if before is not survey.types and not before >= survey.types:
                self.covered[unit] = before | survey.types
            self.last_seen[unit] = survey.date

    def _note_missed(self, group: Group, unseen: set[int]) -> None:
        missed = self._missed.get(group, set())
        if not self._was_covered(group):
            missed = unseen
        elif UNNUMBERED not in unseen:
            missed = missed & unseen
        self._missed[group] = missed
        if not missed:
            del self._missed[group]

    def _note_members(self, group: Group, seen: list[Observation]) -> None:
        self.named[group[0]].add(group[1])
        listed = self._listed.setdefault(group, set())
        for each in seen:
            self.last_seen[each.unit] = self.last_seen[group[0]] = each.date
            if not each.present:
                self._absent.setdefault(group, set()).add(each.number)
                listed -= {each.number} if each.number else set(listed)
        for each in seen:  # second: what is found there outweighs "no such item"
            if each.present:
                listed.add(each.number)
                if group in self._absent:
                    self._absent[group] -= {each.number, UNNUMBERED}
                if not each.severity and not each.defect:
                    self.itemised.add(group[0])

    def _update(
        self, group: Group, seen: list[Observation], unseen: set[int], day: date, covered: bool
    ) -> None:
        earlier = self._open.pop(group, [])
        if len(seen) == 1 and self._follow_plainly(earlier, seen[0]):
            return
        # Those named as gone are set apart, or a like defect could be taken for one of them.
        gone = [o for o in seen if o.follows and not o.severity]
        ended = [track for track in earlier if any(clears(o, track) for o in gone)] if gone else []
        others = [track for track in earlier if track not in ended] if ended else earlier
        found, not_found = self._follow(others, [o for o in seen if o.severity])
        not_found += ended
        for tally in found if not_found else ():
            for track in counted_in(tally, [each for each in not_found if not each.closed_on]):
                track.closed_on = day
        for track in not_found:
            if track.closed_on:
                continue
            # An unnumbered defect may be on the very member that was not seen.
            hidden = unseen and track.latest.number in {*unseen, UNNUMBERED}
            if (covered and not hidden) or any(clears(o, track) for o in seen):
                track.closed_on = day
                self.regraded.append((track.latest, None))
            else:
                found.append(track)
        if found:
            self._open[group] = found

    def _follow_plainly(self, earlier: list[Track], new: Observation) -> bool:
        """The two usual cases, quickly: a group's first defect, and its only one seen again."""
        if not new.severity or new.follows is not None or len(earlier) > 1:
            return False
        if not earlier:
            self.tracks.append(Track([new]))
            earlier = self.tracks[-1:]
        elif same_place(earlier[0].latest, new):
            self._continued(earlier[0], new)
        else:
            return False
        self._open[new.group] = earlier
        return True

    def _follow(
        self, earlier: list[Track], defects: list[Observation]
    ) -> tuple[list[Track], list[Track]]:
        """Give each defect a track, one to one. Return those, and the earlier ones left over."""
        left, found, named = sorted(earlier, key=lambda track: track.latest.severity), [], []
        for new in [each for each in defects if each.follows is not None]:
            if track := next((each for each in left if is_named_by(each, new)), None):
                left.remove(track)
                found.append(self._continued(track, new))
            else:
                named.append(new)
        defects = [each for each in defects if each.follows is None]
        for same in SAME_DEFECT:
            if not (left and defects):
                break
            unpaired = []
            for new in defects:
                at = next((i for i, old in enumerate(left) if same(old.latest, new)), None)
                if at is None:
                    unpaired.append(new)
                else:
                    found.append(self._continued(left.pop(at), new))
            defects = unpaired
        fresh = [Track([new]) for new in named + defects]
        self.tracks += fresh
        return found + fresh, left

    def _continued(self, track: Track, new: Observation) -> Track:
        self.regraded.append((track.latest, new))
        track.sightings.append(new)
        return track


def closed_by_inspections(tracks: Sequence[Track]) -> dict[int, date]:
    """By the id of each observation whose defect an inspection closed, the day that it did."""
    days = {
        sighting.id: track.closed_on
        for track in tracks
        if track.closed_on and not track.closed_by
        for sighting in track.sightings
    }
    # A defect that is said of a whole bridge has a track on each pier.
    for track in tracks:
        for sighting in () if track.closed_on else track.sightings:
            days.pop(sighting.id, None)
    return days
