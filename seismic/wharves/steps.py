"""The working of the calculation sheet: each pressure, force and check, as tables."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.documents.blocks import Alarm, Block, Cell, Column, Facts, Number, Paragraph, Table
from core.figures import figure
from core.tables.cells import Label
from inspections.instruments.results import SeabedPoint
from seismic.ground.choices import STATES
from seismic.ground.methods import liquefaction
from seismic.ground.methods.movement import Regression
from seismic.wharves import summaries, words
from seismic.wharves.methods.acceptance import tilt_deg
from seismic.wharves.methods.assessment import AtLevel
from seismic.wharves.methods.pier import Pier
from seismic.wharves.methods.pressure import Thrust
from seismic.wharves.methods.response import WallResponse, regression_under
from seismic.wharves.methods.structure import Check, Structure
from seismic.wharves.steel import Evidence
from seismic.wharves.subjects import Subject

_SHAPES: dict[str, Any] = {
    "l": (1.3, "left"),
    "L": (2, "left"),
    "c": (1, "center"),
    "r": (1, "right"),
}
_FORMULAS = {
    ("sheet_pile", "embedment"): "Mp / Ma",
    ("cellular", "embedment"): "[(P1 + P2)·tan(2φ/3) + Ru·A] / P3",
    ("cellular", "sliding"): "tan φ·(W − U)(1 − kv) / H",
}


def table(headings: Sequence[Any], rows: Iterable[Sequence[Cell]], shapes: str) -> Table:
    """`shapes` has a letter for each column: left, wide Left, centre or right."""
    columns = zip(headings, shapes, strict=True)
    return Table([Column(label, *_SHAPES[shape]) for label, shape in columns], list(rows))


def _number(value: float | None, places: int) -> Cell:
    return "—" if value is None else Number(value, places)


def under(structure: Structure, kh: float, *more: Check, static: bool = False) -> Iterator[Block]:
    found = structure.calculate(kh, static=static)
    yield from (Paragraph(text, "alarm") for text in summaries.unbalanced(found))
    yield _checks(structure, [*found.checks, *more])
    for side, thrusts in (
        (_("Active pressure"), found.active),
        (_("Passive pressure"), found.passive),
    ):
        if thrusts:
            yield _thrusts(side, thrusts)
    if isinstance(structure, Pier) and not static:
        yield _piles(structure, kh)
    if figures := summaries.figures(structure, found, kh, static=static):
        places = {name: 1 if "_kn" in name else 3 for name in figures}
        rows = ([*words.FIGURES[name], _number(n, places[name])] for name, n in figures.items())
        yield table([_("Step"), _("Formula"), pgettext("of a step", "Value")], rows, "LLr")


def trial(structure: Structure, kh: float) -> Iterator[Block]:
    """Under a coefficient that a user has chosen."""
    yield from under(structure, kh)
    if moved := regression_under(structure, kh):
        yield _movements(_estimates(moved, structure.critical.kt / kh))


def _checks(structure: Structure, checks: Sequence[Check]) -> Block:
    def row(check: Check) -> list[Cell]:
        name, formula = words.CHECKS[check.name]
        places = 1 if check.capacity > 10 else 2
        return [
            name if check.level_m is None else f"{name} ({check.level_m:+.2f} m)",
            _FORMULAS.get((structure.type, check.name), formula),
            *(Number(check.capacity, places), Number(check.demand, places), check.unit),
            *(Number(check.factor, 3), Number(check.required, 1)),
            _("Satisfied") if check.passes else Alarm(_("Not satisfied")),
        ]

    headings = (_("What is checked"), _("Formula"), _("Resistance"), _("Load effect"), "")
    factors = _("Safety factor"), _("Factor needed"), ""
    return table([*headings, *factors], map(row, checks), "LLrrcrrc")


def _thrusts(side: Label, thrusts: Sequence[Thrust]) -> Block:
    rows = (
        [
            f"{each.top_m:+.2f} … {each.bottom_m:+.2f} m",
            f"c {figure(each.cohesion_kpa)}" if each.cohesion_kpa else Number(each.friction_deg, 1),
            *(Number(each.k, 3), Number(each.theta_deg, 2), _number(each.coefficient, 3)),
            *(Number(each.force, 1), Number(each.level_m, 2)),
        ]
        for each in thrusts
    )
    headings = (side, "φ (°)", "k'", "θ (°)", "K", "Ph (kN/m)", _("Acts at (m)"))
    return table(headings, rows, "Lrrrrrr")


def _piles(pier: Pier, kh: float) -> Block:
    rows: Iterable[list[Cell]] = (
        [
            each.pile.count,
            *(Number(n, 2) for n in (each.pile.free_length_m, each.fixity_m)),
            Number(each.length_m, 2),
            Number(each.stiffness, 0),
            Number(each.plastic_knm, 0),
            Number(pier.head_moment_knm(each, kh), 0),
        ]
        for each in pier.columns
    )
    headings = ("h (m)", "1/β (m)", "l (m)", "K (kN/m)", "Mp (kN·m)", "H·l/2 (kN·m)")
    return table([_("Piles"), *headings], rows, "rrrrrrr")


def at_level(at: AtLevel, records: Iterable[Any]) -> Iterator[Block]:
    yield from (Paragraph(words.gap(name)) for name in at.screening_gaps)
    if at.liquefaction:
        yield from _liquefaction(at.liquefaction)
    for response in at.responses:
        title = _("On the reduced soil") if response.is_liquefied else _("On intact soil")
        numbers = f"kh = {response.kh:.3f}, kt = {response.kt:.3f}, Fs = {response.fs:.2f}"
        yield Paragraph(f"{title} · {numbers}", "heading")
        stress = None if response.is_liquefied else at.working_stress
        yield from under(response.structure, response.kh, *filter(None, [stress]))
        if isinstance(response, WallResponse):
            yield from _movement(response, [record.code for record in records])
    if at.design_force:
        said = _("For design, V/W would be %(force)s. The grade rests on the unreduced Sa.")
        yield Paragraph(said % {"force": f"{at.design_force:.3f}"}, "note")


def _liquefaction(found: liquefaction.Assessment) -> Iterator[Block]:
    index = f"PL {'=' if found.is_complete else '≥'} {found.pl:.1f}"
    yield Paragraph(f"{_('Liquefaction')} · {index}", "heading")
    rows = map(_slice, found.slices)
    headings = ("N", "FC (%)", "σv' (kPa)", "N1cs", "CSR", "CRR", "FL", "DE", "")
    yield table([pgettext("below the ground", "Depth (m)"), *headings], rows, "lrrrrrrrrL")


def _slice(found: liquefaction.Slice) -> list[Cell]:
    tested = (found.layer.spt_n, found.layer.fines_pct) if found.layer else (None, None)
    return [
        f"{figure(found.top_m)}–{figure(found.bottom_m)}",
        *(_number(n, 1) for n in (*tested, found.effective_kpa, found.n1_cs)),
        *(_number(n, 3) for n in (found.csr, found.crr, found.fl, found.de)),
        Alarm(_("Liquefies")) if found.liquefies else STATES[found.state],
    ]


def _movement(response: WallResponse, codes: Sequence[str]) -> Iterator[Block]:
    if response.structure.collapse:
        return
    if not (response.moves or response.slides_cm):
        yield Paragraph(_("Fs is above 1, which is taken as no movement."))
        return
    site, height, rows = response.site, response.structure.height_m, []
    if found := response.regression:
        rows += _estimates(found, response.regression_fs)
    for code, record, slid in zip(codes, site.records, response.slides_cm, strict=False):
        scale = site.scale(record, response.spectrum)
        name = f"{words.METHODS['block']}, {code} × {scale:.2f}"
        rows.append([name, "d (cm)", f"{slid:.1f}"])
    if rows:
        yield _movements(rows)
    if (moved := response.movement_cm) is None:
        yield Paragraph(words.gap("movement"), "alarm")
        return
    said = _(
        "It is graded by d = %(moved)s cm: d/H = %(share)s per cent, or a tilt of %(tilt)s° if it "
        "all were rotation. ± is one standard deviation. A sliding block can be short by half."
    )
    numbers = {"moved": moved, "share": moved / height, "tilt": tilt_deg(moved, height)}
    yield Paragraph(said % {name: f"{n:.1f}" for name, n in numbers.items()}, "note")


def _estimates(found: Regression, fs: float) -> list[list[str]]:
    name = f"{words.METHODS['regression']}, Fs = {fs:.2f}"
    estimates = (("d (cm)", found.movement_cm), ("d/H (%)", found.movement_pct))
    return [
        [name, what, f"{each.mean:.1f} ± {each.deviation:g}"]
        for what, each in (*estimates, (_("Settlement (cm)"), found.settlement_cm))
    ]


def _movements(rows: Sequence[Sequence[str]]) -> Block:
    return table([_("Permanent movement"), "", pgettext("of a step", "Value")], rows, "Llr")


def measurements(subject: Subject) -> Iterator[Block]:
    study, facts = subject.study, []
    if subject.evidence:
        yield Paragraph(_("Steel today"), "heading")
        rows = (_steel(each, study.year) for each in subject.evidence)
        headings = (
            _("Member"),
            _("Known from"),
            _("Thickness as built"),
            pgettext("wharf check", "Today"),
        )
        yield table([*headings, _("Corrosion rate (mm/year)"), ""], rows, "lLrrrL")
    if point := subject.sounding:
        facts.append((_("As sounded"), sounded(point)))
    elif subject.unit:
        facts.append((_("As sounded"), _("None is used: the seabed is taken as built.")))
    if subject.borehole:
        facts.append((_("Borehole"), subject.borehole.code))
    if facts:
        yield Paragraph(_("Seabed and ground"), "heading")
        yield Facts(facts)


def sounded(point: SeabedPoint) -> str:
    about = ", ".join(filter(None, (point.where.label, str(point.date), point.datum)))
    return f"{point.seabed_m:+.2f} m ({about})"


def _steel(evidence: Evidence, year: float) -> list[Cell]:
    wear, point = evidence.wear, evidence.point
    remarks = {
        _("measured elsewhere"): evidence.borrowed,
        _("provisional rate"): evidence.rate_assumed,
        _("Check the readings"): point and point.doubts,
    }
    return [
        words.MEMBERS[wear.member],
        f"{point.where.label}, {point.date}" if point else _("Not measured: from its age"),
        *(Number(wear.original_mm, 1), Number(wear.size_today(year), 1)),
        Number(wear.rate_mm_per_year, 3),
        " · ".join(remark for remark, holds in remarks.items() if holds),
    ]
