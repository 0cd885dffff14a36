"""The national portfolio, about Taiwan's stock, for benchmarks. All of it is invented.

Each asset has three periodic inspections. Most defects are seen again in the next, some worse.
The findings are written straight to the database: a million rows of a file would take minutes more.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from random import Random

from django.db import transaction

from assets import unit_templates
from assets.catalogue import COMPONENTS, DEFECTS
from assets.choices import USUAL_TYPES, Kind
from assets.codes import WHOLE_BRIDGE
from assets.models import Asset, Component, Unit
from core import parameters
from core.access import OPERATOR
from core.changes import BATCH
from core.models import Site
from core.services import save_site
from demo import freeway
from demo.loading import load_rows
from inspections.choices import InspectionKind, Status
from inspections.models import Finding, Inspection
from inspections.services import conditions, workflow
from ratings.schemes import schemes_for

BRIDGES, HARBOUR_STRUCTURES, FINDINGS = 30_000, 400, 1_000_000
YEARS = (2020, 2022, 2024)
_UNITS_PER_HARBOUR_STRUCTURE = 20
_SEEN_AGAIN = 0.8


def install(multiple: float = 1, seed: int = 1) -> None:
    random = Random(seed)
    sites = [
        save_site(OPERATOR, Site(code=code, name=name, kind=kind, synthetic=True))
        for code, name, kind in (("ROADS", "模擬公路", "route"), ("PORTS", "模擬港群", "port"))
    ]
    size = BRIDGES * multiple / sum(freeway.BRIDGES.values())
    load_rows("assets", freeway.bridges(size, seed), site="ROADS")
    _install_harbours(random, max(1, round(HARBOUR_STRUCTURES * multiple)))

    assets = list(Asset.objects.filter(site__in=sites).order_by("pk"))
    shares = _shares([asset.spans or _UNITS_PER_HARBOUR_STRUCTURE for asset in assets], multiple)
    for start in range(0, len(assets), BATCH):
        batch = assets[start : start + BATCH]
        with transaction.atomic(), parameters.pinned():
            inspections = _inspect(random, batch, shares[start : start + BATCH])
            conditions.refresh(asset.pk for asset in batch)
            workflow.announce(OPERATOR, inspections)


def _install_harbours(random: Random, count: int) -> None:
    kinds = random.choices(list(USUAL_TYPES), [4, 1], k=count)
    assets = [
        {"code": f"H{n}", "kind": kind, "structure_type": random.choice(USUAL_TYPES[kind])}
        for n, kind in enumerate(kinds, 1)
    ]
    load_rows("assets", assets, site="PORTS")
    numbers = range(1, _UNITS_PER_HARBOUR_STRUCTURE + 1)
    units = [{"asset": each["code"], "unit": n, "length_m": 20} for each in assets for n in numbers]
    load_rows("units", units, site="PORTS")


def _shares(sizes: Sequence[int], multiple: float) -> list[int]:
    """The findings of each asset: in proportion to its size, and adding up exactly."""
    ends, so_far, per_size = [0], 0, FINDINGS * multiple / sum(sizes)
    for size in sizes:
        so_far += size
        ends.append(round(so_far * per_size))
    return [end - start for start, end in pairwise(ends)]


def _inspect(random: Random, assets: Sequence[Asset], shares: Sequence[int]) -> list[Inspection]:
    stored = {(u.asset_id, u.code): u for u in Unit.objects.filter(asset__in=assets).order_by()}
    inspections, findings = [], []
    for asset, share in zip(assets, shares, strict=True):
        scheme, day = schemes_for(asset.kind)[0].name, random.randint(1, 28)
        places, known = _Places(asset, stored), list[Finding]()
        for n, year in enumerate(YEARS):
            inspection = Inspection(
                asset=asset,
                date=date(year, 1 + asset.pk % 12, day),
                kind=InspectionKind.PERIODIC,
                scheme=scheme,
                status=Status.APPROVED,
            )
            count = (share + n) // len(YEARS)
            known = list(_findings(random, inspection, places, known, count))
            inspections.append(inspection)
            findings += known
    components = {id(each.component): each.component for each in findings}.values()
    units = {id(each.unit): each.unit for each in components if each.unit.pk is None}.values()
    for model, records in ((Unit, units), (Component, components), (Inspection, inspections)):
        model._base_manager.bulk_create(records, batch_size=BATCH)  # type: ignore[arg-type]
    Finding.objects.bulk_create(findings, batch_size=BATCH)
    return inspections


class _Places:
    """The components of one asset, made when they are first picked."""

    def __init__(self, asset: Asset, stored: dict[tuple[int, str], Unit]) -> None:
        self.asset, self.units, self.made = asset, stored, dict[tuple, Component]()
        harbour = [f"B{n:02d}" for n in range(1, _UNITS_PER_HARBOUR_STRUCTURE + 1)]
        is_bridge = asset.kind == Kind.BRIDGE
        self.codes = [WHOLE_BRIDGE, *asset.implied_unit_codes] if is_bridge else harbour

    def pick(self, random: Random) -> Component:
        asset, code = self.asset, random.choice(self.codes)
        if (asset.pk, code) not in self.units:
            self.units[asset.pk, code] = Unit(asset=asset, code=code)
        unit = self.units[asset.pk, code]
        members = unit_templates.member_counts(unit, asset.kind, asset.structure_type)
        key = random.choice([key for key, count in members.items() if count])
        number = random.randint(1, members[key])
        if (code, key, number) not in self.made:
            self.made[code, key, number] = Component(
                unit=unit, type=key, number=number, code=COMPONENTS[key].member_code(number)
            )
        return self.made[code, key, number]


def _findings(
    random: Random, inspection: Inspection, places: _Places, known: list[Finding], count: int
) -> Iterator[Finding]:
    again = [each for each in known if random.random() < _SEEN_AGAIN][:count]
    for n in range(count):
        if n < len(again):
            component, defect, grade = again[n].component, again[n].defect, again[n].grade
            degree = min(4, int(grade[0]) + (random.random() < 0.15))
        else:
            component, degree = places.pick(random), random.choices([2, 3, 4], [85, 14, 1])[0]
            defect, grade = random.choice(component.definition.defects[:3]), ""
        rest = grade[1:3] or f"{random.randint(1, 3)}{random.randint(1, 3)}"
        measure = DEFECTS[defect].measure
        yield Finding(
            inspection=inspection,
            reference=f"{n}",
            component=component,
            defect=defect,
            grade=f"{degree}{rest}{degree - 1}" if inspection.scheme == "deru" else f"{degree}",
            **{measure: 1 if measure == "count" else round(random.uniform(0.1, 4), 2)},
        )
