"""What a site's approved inspections say of how its members deteriorate, and of how they stand.

Only periodic inspections are paired. The others list the exceptions alone, and a rate fitted to
those would know of no member that stayed sound.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from django.db import transaction

from assets.catalogue import COMPONENTS
from assets.models import Asset
from inspections.choices import DefectStatus
from inspections.evidence import Evidence, gather
from inspections.methods.history import History
from inspections.methods.records import UNNUMBERED, Group, Mending, Observation, Removal, Survey
from inspections.models import Defect
from inspections.services.conditions import lock_assets
from planning.forecast.choices import exposure_of
from planning.forecast.methods.members import SOUND, Seen, followed
from ratings.methods.deterioration import Passage
from ratings.schemes import in_force


class Key(NamedTuple):
    """What a rate is fitted for."""

    scheme: str
    component: str
    exposure: str


@dataclass
class Records:
    """One site's tallies. Only `defects` grows with the size of the stock."""

    pairs: defaultdict[Key, Counter[Passage]] = field(default_factory=lambda: defaultdict(Counter))
    ages: defaultdict[Key, Counter[Passage]] = field(default_factory=lambda: defaultdict(Counter))
    places: dict[Key, int] = field(default_factory=dict)  # of each key among the rates
    stock: Counter[tuple[int, int, int]] = field(default_factory=Counter)  # by place, grade, year
    unknown: Counter[int] = field(default_factory=Counter)  # members never seen, by place
    defects: "array[int]" = field(default_factory=lambda: array("q"))  # rows of `Defects`, flat

    def add(self, asset_ids: Collection[int]) -> None:
        try:
            histories = _histories(asset_ids)
        except KeyError:  # rows read while another writer committed may not fit together
            with transaction.atomic():
                lock_assets(asset_ids)
                histories = _histories(asset_ids)
        for each in histories:
            each.add_to(self)

    def place(self, key: Key) -> int:
        return self.places.setdefault(key, len(self.places))


def _histories(asset_ids: Collection[int]) -> list["_AssetHistory"]:
    built = dict(Asset.objects.filter(pk__in=asset_ids).order_by().values_list("pk", "year_built"))
    still_open = Defect.objects.filter(asset__in=asset_ids, status=DefectStatus.OPEN).order_by()
    defect_ids = dict(still_open.values_list("latest", "pk"))
    return [
        _AssetHistory(each, name, each.surveys(name), built[each.asset_id], defect_ids)
        for each in gather(asset_ids)
        for name in each.schemes()
    ]


class _AssetHistory:
    """One asset under one scheme."""

    def __init__(
        self,
        evidence: Evidence,
        scheme: str,
        surveys: Sequence[Survey],
        year_built: int | None,
        defect_ids: Mapping[int, int],  # by the id of each one's latest finding
    ) -> None:
        self.evidence, self.surveys, self.defect_ids = evidence, surveys, defect_ids
        self.scheme, self.history = in_force(scheme), History()
        self.units = {unit.code: unit for unit in evidence.units}
        self.built = {unit.code: unit.year_built or year_built for unit in evidence.units}

    def add_to(self, records: Records) -> None:
        self._add_unnamed(records)
        last: dict[Group, tuple[date, Seen]] = {}
        looked_at = dict(self.named)
        for survey in self.history.replay(self.surveys, self.evidence.works):
            covered = [group for group in self.named if survey.covers(group)]
            defects, repairs = (self._open(), self._repairs()) if covered else ({}, {})
            for group in covered:
                known, members = self._counts(group)
                unseen = self.history.unseen_count(group, members)
                if unseen < members:
                    looked_at[group] = survey.date
                if known and not unseen:
                    now = (survey.date, self._seen(group, defects.get(group, ()), known))
                    self._add_passages(records, group, last.get(group), now, repairs.get(group, {}))
                    last[group] = now
        defects, repairs = self._open(), self._repairs()
        for group, day in looked_at.items():
            self._add_stock(records, group, day, defects.get(group, ()), repairs.get(group, {}))

    @cached_property
    def named(self) -> dict[Group, date]:
        """The groups that any record names, each with the last date on which one did."""
        removed = {w.group: w.date for w in self.evidence.works if isinstance(w, Removal)}
        return removed | {o.group: o.date for each in self.surveys for o in each.observations}

    def _add_unnamed(self, records: Records) -> None:
        """Most members have no finding, and so were sound at every inspection that covered them."""
        alike: dict[int | None, str] = {}  # units built in one year are covered together
        members: Counter[Group] = Counter()
        for unit in self.evidence.units:
            stands_for = alike.setdefault(unit.year_built, unit.code)
            for component, count in unit.members.items():
                if count and (unit.code, component) not in self.named:
                    members[stands_for, component] += count
        for group, count in members.items():
            key, days = self._key(group), [s.date for s in self.surveys if s.covers(group)]
            if not days:
                records.unknown[records.place(key)] += count
                continue
            if age := self._age(group, days[0]):
                records.ages[key][Passage(SOUND, SOUND, age)] += count
            for earlier, later in pairwise(days):
                records.pairs[key][Passage(SOUND, SOUND, _years(earlier, later))] += count
            records.stock[records.place(key), SOUND, days[-1].year] += count

    def _add_passages(
        self,
        records: Records,
        group: Group,
        last: tuple[date, Seen] | None,
        now: tuple[date, Seen],
        repairs: Mapping[int, date],
    ) -> None:
        day, seen = now
        since, before = last or (date.min, Seen(seen.known))
        if years := _years(since, day) if last else self._age(group, day):
            tally = (records.pairs if last else records.ages)[self._key(group)]
            repaired = {number for number, done in repairs.items() if done >= since}
            for grades, count in followed(before, seen, repaired).items():
                tally[Passage(*grades, years)] += count

    def _add_stock(
        self,
        records: Records,
        group: Group,
        looked_at: date,
        defects: Sequence[Observation],
        repairs: Mapping[int, date],
    ) -> None:
        known, members = self._counts(group)
        if not members:
            return
        place, sound = records.place(self._key(group)), known
        records.unknown[place] += members - known
        for _number, own, count in self._defective(group, defects, known):
            states = [(self._grade(each), each.date.year) for each in own]
            records.stock[place, *max(states)] += count
            sound -= count
            member = len(records.defects)  # any number that no other member has, rising
            for each, state in zip(own, states, strict=True):
                defect_id = self.defect_ids.get(each.id, 0)
                records.defects.extend((defect_id, member, place, *state, count))
        still = {self._number(each) for each in defects} - {UNNUMBERED}
        renewed = [day for n, day in repairs.items() if n not in still and day > looked_at][:sound]
        records.stock.update((place, SOUND, day.year) for day in renewed)
        records.stock[place, SOUND, looked_at.year] += sound - len(renewed)

    def _seen(self, group: Group, defects: Sequence[Observation], known: int) -> Seen:
        numbered, unnumbered = {}, []
        for number, own, count in self._defective(group, defects, known):
            grade = max(map(self._grade, own))
            if number == UNNUMBERED:
                unnumbered += [grade] * count
            else:
                numbered[number] = grade
        return Seen(known, numbered, unnumbered)

    def _defective(
        self, group: Group, defects: Sequence[Observation], known: int
    ) -> Iterator[tuple[int, list[Observation], int]]:
        """Each member with a defect: its number, its defects, and how many members it stands for.

        As in an index, unnumbered defects take the places of the other members, worst first.
        Those left over share the last place, which is then sound only once they are all repaired.
        """
        by_number = defaultdict(list)
        for each in defects:
            by_number[self._number(each)].append(each)
        unnumbered = sorted(by_number.pop(UNNUMBERED, ()), key=self._grade, reverse=True)
        yield from ((number, own, 1) for number, own in by_number.items())
        places = known - len(by_number)
        for at, each in enumerate(unnumbered):
            if (count := min(each.count or 1, places)) < 1:
                return
            places -= count
            yield UNNUMBERED, [each] if places else unnumbered[at:], count

    def _counts(self, group: Group) -> tuple[int, int]:
        """The members whose state is known, and all the members."""
        unit, component = group
        history = self.history
        read = history.item_grade if COMPONENTS[component].per_bridge else history.member_grades
        count = self.units[unit].members.get(component, 0)
        grades, members = read(group, count, self.scheme.sound, len)  # their order is no matter
        return len(grades), members

    def _open(self) -> dict[Group, list[Observation]]:
        by_group = defaultdict(list)
        for each in self.history.open_defects():
            by_group[each.group].append(each)
        return by_group

    def _repairs(self) -> dict[Group, dict[int, date]]:
        """When each member was last repaired, so far."""
        found: defaultdict[Group, dict[int, date]] = defaultdict(dict)
        for track in self.history.tracks if self.evidence.works else ():
            if isinstance(work := track.closed_by, Mending):
                dates, number = found[track.latest.group], self._number(track.latest)
                dates[number] = max(work.date, dates.get(number, work.date))
        return found

    def _key(self, group: Group) -> Key:
        return Key(self.scheme.name, group[1], exposure_of(self.evidence.kind, group[1]))

    def _age(self, group: Group, day: date) -> int:
        """0 if it is unknown."""
        return max(0, day.year - (self.built[group[0]] or day.year))

    def _grade(self, defect: Observation) -> int:
        return self.scheme.grade(defect.grade).level

    @staticmethod
    def _number(defect: Observation) -> int:
        """An item that is rated per bridge is one member, wherever its defects lie."""
        return 1 if COMPONENTS[defect.group[1]].per_bridge else defect.number


def _years(earlier: date, later: date) -> float:
    """To the month, so that like intervals are counted together."""
    return round((later - earlier).days * 12 / 365.25) / 12
