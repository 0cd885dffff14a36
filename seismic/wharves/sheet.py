"""The calculation sheet. One document serves the page, the PDF and the workbook."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.documents import formats
from core.documents.blocks import (
    Alarm,
    Badge,
    Block,
    Cell,
    Document,
    Facts,
    Number,
    Paragraph,
    Picture,
    Pictures,
    Section,
    Signatures,
)
from core.figures import figure
from seismic.ground.methods.movement import FEWEST_RECORDS
from seismic.ground.methods.spectrum import exceedance
from seismic.wharves import drawing, keys, steps, summaries, words
from seismic.wharves.choices import METHOD_VERSION, NUMERALS, EarthquakeLevel, SectionType, Verdict
from seismic.wharves.methods.acceptance import Rigour, ina_grades, japanese_ductility
from seismic.wharves.methods.assessment import YEARS_AHEAD, Assessment, AtLevel
from seismic.wharves.steps import table
from seismic.wharves.subjects import Subject

_LIFE_YEARS = 50


def document(subject: Subject, kh: float | None = None, *, with_drawing: bool = True) -> Document:
    """With `kh`, the structure is also worked through under that coefficient."""
    unit, study = subject.unit, subject.study
    is_graded = bool(unit or subject.site.spectra)
    sections = [Section(_("Result"), [*_alarms(subject), *(_result(subject) if is_graded else ())])]
    if structure := study.structure:
        if kh is not None:
            sections.append(Section(f"kh = {figure(kh)}", list(steps.trial(structure, kh))))
        sections += [
            Section(_("Checks not made"), list(_not_made(subject))),
            Section(_("Inputs"), [*(_picture(subject) if with_drawing else ()), *_inputs(subject)]),
            Section(_("Overrides and assumptions"), list(_overrides(subject))),
            Section(_("With no earthquake"), list(steps.under(structure, 0.0, static=True))),
            *(
                Section(EarthquakeLevel(at.level).label, list(steps.at_level(at, subject.records)))
                for at in study.today.levels
                if at.worst
            ),
        ]
    sections.append(Section(_("Signatures"), [Signatures([(_("Checked by"), "")])]))
    marks = {
        _("Synthetic"): unit and unit.asset.is_synthetic,
        _("Screening only"): any(at.worst and not at.is_admissible for at in study.today.levels),
    }
    return Document(
        language=formats.language_of(None),
        title=_("Seismic calculation sheet"),
        subject=f"{unit} {unit.asset.name}" if unit else "",
        owner=str(unit.asset.site) if unit else "",
        reference=f"{unit or ''} {timezone.localdate()}".strip(),
        marks=[mark for mark, holds in marks.items() if holds],
        facts=_facts(subject),
        sections=[section for section in sections if section.blocks],
    )


def drawing_of(subject: Subject) -> drawing.Drawing | None:
    return drawing.draw(subject.values, subject.study.seabed_m) if subject.design else None


def _facts(subject: Subject) -> Facts:
    study, classes = subject.study, keys.layout(SectionType.GRAVITY).keys["importance"]
    pairs: list[tuple[Any, Cell]] = [
        (_("Structure type"), SectionType(subject.type).label if subject.type else _("unknown")),
        (classes.label, classes.holds.get(subject.site.importance, _("unknown"))),
    ]
    for label, structure in ((_("kt as built"), study.design), (_("kt today"), study.structure)):
        if structure and (subject.unit or len(pairs) == 2):
            check = words.name_of(structure.critical.check.name)
            pairs.append((label, f"{structure.critical.kt:.3f} · {check}"))
    pairs.append((_("Method version"), METHOD_VERSION))
    if subject.section:
        pairs.append((_("Version of the section"), subject.section.version))
    return Facts(pairs)


def _alarms(subject: Subject) -> Iterator[Block]:
    study = subject.study
    said = summaries.warnings(study.structure) if study.structure else []
    said += summaries.site_warnings(subject)
    unused = _(
        "Not used, as it is on another datum than the section: the sounding of %(sounding)s."
    )
    said += [unused % {"sounding": steps.sounded(each)} for each in subject.unused_soundings]
    simpler = [at for at in study.today.levels if at.worst and at.required and not at.is_admissible]
    if needed := max((at.required.rigour for at in simpler if at.required), default=None):
        full = _(
            "Screening only. At level %(levels)s this class requires a nonlinear time-history "
            "analysis of soil and structure, and laboratory tests for liquefaction."
        )
        block = _("Screening only. At level %(levels)s this class requires a sliding block.")
        levels = {"levels": " / ".join(at.level for at in simpler)}
        sentences = [full % levels] if needed == Rigour.FULL else [block % levels, *_lacks(subject)]
        said.append(" ".join(sentences))
    if any(map(subject.is_outdated, subject.winning.values())):
        said.append(_("The engineer's analysis is older than the latest measurement."))
    return (Paragraph(text, "alarm") for text in said)


def _lacks(subject: Subject) -> Iterator[str]:
    """What a sliding block still needs."""
    if (count := len(subject.records)) < FEWEST_RECORDS:
        yield _("Load three earthquake records for the site: it has %(count)d.") % {"count": count}
    if subject.site.period_s is None:
        yield _("Give the wall's natural period in its section.")


def _grade(grade: int | None, *, at_best: bool = False) -> Cell:
    if grade is None:
        return _("unknown")
    return Badge(f"≥ {NUMERALS[grade]}", 0) if at_best else Badge(NUMERALS[grade], grade)


def _verdict(verdict: str) -> Cell:
    if not verdict:
        return _("No grade is required")
    label = Verdict(verdict).label
    return Alarm(label) if verdict == Verdict.FAILS else label


def _row(today: AtLevel, built: AtLevel) -> list[Cell]:
    return [
        EarthquakeLevel(today.level).label,
        Number(today.spectrum.pga, 3) if today.spectrum else None,
        NUMERALS[today.required.grade] if today.required else "—",
        _grade(built.grade, at_best=bool(built.gaps)),
        _grade(today.grade, at_best=bool(today.gaps)),
        _verdict(today.verdict) if today.site.importance else _("unknown"),
        words.METHODS.get(today.method),
        words.name_of(today.governing),
    ]


def _result(subject: Subject) -> Iterator[Block]:
    study = subject.study
    today = study.today
    headings = (
        _("Earthquake"),
        "PGA (g)",
        _("Required grade"),
        pgettext("wharf check", "As built"),
        pgettext("wharf check", "Today"),
    )
    yield Paragraph(Verdict(today.verdict).label, "heading")
    yield table(
        [*headings, _("Verdict"), _("Method"), _("Governing check")],
        map(_row, today.levels, study.as_built.levels),
        "LrcccLlL",
    )
    if any(at.gaps and at.grade for at in (*today.levels, *study.as_built.levels)):
        yield Paragraph(
            _("≥ marks a grade that may be worse, as something is not settled."), "note"
        )
    yield from (Paragraph(words.gap(name)) for name in today.gaps)
    yield from _shortfalls(today)
    if members := subject.estimated_members:
        said = _("Not measured, and so estimated from its age at provisional rates: %(members)s.")
        yield Paragraph(said % {"members": words.members(members)})
    if forecast := _forecast(subject):
        yield Paragraph(forecast)
    if study.by_blow_count:
        yield Paragraph(_("Today's screening with every SPT N changed"), "heading")
        rows = (
            [
                f"N × {n}",
                *(_grade(at.grade, at_best=bool(at.gaps)) for at in rerun.levels),
                _verdict(rerun.verdict),
            ]
            for n, rerun in study.by_blow_count.items()
        )
        yield table(["SPT", *EarthquakeLevel.labels, _("Verdict")], rows, "lcccL")
    if subject.analyses:
        yield Paragraph(_("Engineers' analyses"), "heading")
        yield _analyses(subject)


def _shortfalls(today: Assessment) -> Iterator[Block]:
    cases = [(_("With no earthquake"), today.static_shortfalls)]
    cases += [(str(EarthquakeLevel(at.level).label), at.shortfalls) for at in today.levels]
    said = _("%(case)s: %(check)s has a factor of %(factor)s, and needs %(required)s.")
    for case, checks in cases:
        by_name = {check.name: check for check in sorted(checks, key=lambda c: -c.factor)}
        for name, check in by_name.items():
            numbers = {"factor": f"{check.factor:.3f}", "required": figure(check.required)}
            yield Paragraph(said % {"case": case, "check": words.name_of(name), **numbers})


def _forecast(subject: Subject) -> str:
    study = subject.study
    if not study.can_forecast:
        return ""
    year = study.falls_below_in
    if year is None:
        said = _("Corrosion does not take it below a required grade within %(years)d years.")
    elif year <= timezone.localdate().year:
        said = _("Corrosion should take it below its required grade by this year. Measure again.")
    else:
        said = _("Corrosion takes it below its required grade in %(year)s.")
    caveats = {
        _("It may come sooner: the screening cannot settle every required level."): (
            study.may_fall_sooner
        ),
        _("This rests on provisional rates of corrosion."): any(
            each.rate_assumed for each in subject.evidence
        ),
    }
    said %= {"year": year, "years": YEARS_AHEAD}
    return " ".join([said, *(caveat for caveat, holds in caveats.items() if holds)])


def _analyses(subject: Subject) -> Block:
    def standing(analysis: Any) -> Cell:
        raised = [
            at.level
            for at in subject.study.today.levels
            if at.is_raised
            and analysis in subject.bounds(at.level)
            and subject.grade_of(analysis) == at.grade
        ]
        if not raised:
            return at_its_level(analysis)
        said = _("Level %(levels)s shakes harder, and so takes at least this grade")
        return Alarm(f"{at_its_level(analysis)} · {said % {'levels': ' / '.join(raised)}}")

    def at_its_level(analysis: Any) -> Cell:
        if subject.is_mild(analysis):
            return Alarm(_("It cannot clear its level: its PGA is below the level's"))
        if analysis not in subject.winning.values():
            return _("Superseded")
        if subject.is_outdated(analysis):
            return Alarm(
                _("Older than the measurement of %(date)s") % {"date": subject.measured_on}
            )
        if subject.grade_of(analysis) > analysis.grade:
            return Alarm(_("Its own figures give a worse grade than it states"))
        return _("Wins over the screening")

    screened = {at.level.value: at for at in subject.study.today.levels}
    rows = (
        [
            each.level,
            str(each.date),
            each.author,
            each.reference,
            _grade(subject.grade_of(each)),
            _grade(at.screened, at_best=bool(at.screening_gaps)),
            standing(each),
        ]
        for each in subject.analyses
        for at in [screened[each.level]]
    )
    headings = (_("Earthquake"), _("Date"), _("Engineer or firm"), _("Report and method"))
    return table([*headings, _("Grade"), _("By the screening"), _("Status")], rows, "llLLccL")


def _not_made(subject: Subject) -> Iterator[Block]:
    yield Paragraph(_("None of these has been checked, and none may be taken as passed."))
    rows = (
        [words.OUTSIDE[name], _("Outside this method")]
        if name in words.OUTSIDE
        else [words.name_of(name), Alarm(_("Its inputs are not given"))]
        for name in summaries.not_made(subject.study)
    )
    yield table([_("Not checked"), _("Reason")], rows, "Ll")


def _picture(subject: Subject) -> Iterator[Block]:
    if drawn := drawing_of(subject):
        yield Pictures([Picture(_("Cross-section"), _("Levels are in metres."), drawn.jpeg)])


def _shown(key: keys.Key, value: Any) -> Cell:
    if key.choices or isinstance(value, bool):
        return key.choices[value] if key.choices else _("Yes")
    return Number(round(value, 3)) if isinstance(value, float) else value


def _inputs(subject: Subject) -> Iterator[Block]:
    values = subject.values
    for group in keys.layout(subject.type).groups:
        if rows := values.get(group.name):
            cells = ([_shown(key, row.get(key.name)) for key in group.keys] for row in rows)
            yield Paragraph(group.label, "heading")
            yield table([key.title for key in group.keys], cells, "r" * len(group.keys))
        elif given := [key for key in group.keys if not group.name and key.name in values]:
            yield Paragraph(group.label, "heading")
            yield Facts([(key.title, _shown(key, values[key.name])) for key in given])
    yield from _ground_motion(subject)
    yield from steps.measurements(subject)


def _ground_motion(subject: Subject) -> Iterator[Block]:
    rows = [
        [EarthquakeLevel(level).label]
        + [Number(exceedance(level.return_period_years, _LIFE_YEARS), 0, percent=True)]
        + [Number(n, 3) for n in (each.fa, each.fv, each.ss, each.sd1, each.t0_s, each.pga)]
        for level, each in subject.site.spectra.items()
    ]
    if rows:
        headings = ("Fa", "Fv", "SS (g)", "SD1 (g)", "T0 (s)", "PGA (g)")
        yield Paragraph(_("Ground motion"), "heading")
        yield table([_("Earthquake"), _("Chance in 50 years"), *headings], rows, "Lrrrrrrr")
    if subject.site.importance:
        said = _(
            "For comparison, the INA's guidelines ask for grade %(often)s at 75 years and "
            "%(rarely)s at 475. Their limits, which are used here, are not calibrated for Taiwan."
        )
        often, rarely = (NUMERALS[each] for each in ina_grades(subject.site.importance))
        yield Paragraph(said % {"often": often, "rarely": rarely}, "note")
    if subject.site.importance and subject.type == SectionType.PIER:
        said = _("The Japanese standard allows this class a ductility of %(most)s at 75 years.")
        yield Paragraph(said % {"most": japanese_ductility(subject.site.importance)}, "note")


def _overrides(subject: Subject) -> Iterator[Block]:
    values, site, borehole = subject.values, subject.site, subject.borehole
    for level, spectrum in site.spectra.items():
        for each in spectrum.overrides if level != "I" else ():
            said = _("Level %(level)s: %(name)s is %(used)s, in place of the table's %(table)s.")
            numbers = {"used": figure(each.used), "table": figure(round(each.table, 3))}
            yield Paragraph(said % {"level": level, "name": each.name, **numbers})
    if not site.liquefiable:
        yield Paragraph(_("An engineer has ruled out liquefaction"))
    if borehole and subject.section and not subject.section.borehole_id:
        said = _("No borehole is chosen, so the asset's only one is used: %(code)s.")
        yield Paragraph(said % {"code": borehole.code})
    if borehole and borehole.ground_level_m is None:
        said = _("The borehole's ground level is unknown, and is taken as %(level)s m.")
        yield Paragraph(said % {"level": f"{site.log_top_m:+.2f}"})
    known = keys.layout(subject.type).keys
    if taken := [known[name] for name in values if name not in subject.given]:
        yield Paragraph(_("Not given in the section, and taken as"), "heading")
        yield Facts([(key.title, _shown(key, values[key.name])) for key in taken])
