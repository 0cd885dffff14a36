"""Results as plain JSON: what a run stores, the API gives, and `assess section` prints."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from core.figures import figure
from seismic.ground.methods.spectrum import Level
from seismic.wharves import keys, words
from seismic.wharves.choices import METHOD_VERSION
from seismic.wharves.methods.acceptance import COLLAPSE
from seismic.wharves.methods.assessment import YEARS_AHEAD, AtLevel, Study
from seismic.wharves.methods.pier import Pier
from seismic.wharves.methods.response import regression_under
from seismic.wharves.methods.sheet_pile import SheetPile
from seismic.wharves.methods.structure import HIGHEST_KH, Calculation, Structure, Wall
from seismic.wharves.subjects import Subject

Json = dict[str, Any]


def of_study(subject: Subject) -> Json:
    study = subject.study
    today, built, structure = study.today, study.as_built, study.structure
    return {
        "verdict": today.verdict,
        "verdict_as_built": built.verdict if study.design else None,
        "level": today.deciding.level.value,
        "governing": today.governing,
        "unstable": bool(today.instability),
        "kt": structure and structure.critical.kt,
        "kt_as_built": study.design and study.design.critical.kt,
        "screening_only": any(each.worst and not each.is_admissible for each in today.levels),
        "levels": [_level(*pair) for pair in zip(today.levels, built.levels, strict=True)],
        "gaps": today.gaps,
        "not_made": not_made(study),
        "by_blow_count": [
            {"factor": n, "verdict": rerun.verdict, "grades": [at.grade for at in rerun.levels]}
            for n, rerun in study.by_blow_count.items()
        ],
        "falls_below_in": study.falls_below_in,
        "forecast_years": YEARS_AHEAD if study.can_forecast else None,
        "may_fall_sooner": study.may_fall_sooner,
        "steel_estimated": bool(subject.estimated_members),
        "estimated_members": subject.estimated_members,
        "corrosion_assumed": any(each.rate_assumed for each in subject.evidence),
        "measured_on": subject.measured_on and subject.measured_on.isoformat(),
        "analysis_outdated": any(map(subject.is_outdated, subject.winning.values())),
    }


def _level(today: AtLevel, built: AtLevel) -> Json:
    return {
        "level": today.level.value,
        "pga": today.spectrum and today.spectrum.pga,
        "kh": today.worst and today.worst.kh,
        "required": today.required and today.required.grade,
        "grade": today.grade,
        "grade_as_built": built.grade,
        "verdict": today.verdict or None,
        "method": today.method or None,
        "admissible": today.is_admissible,
        "governing": today.governing or None,
        "movement_cm": getattr(today.worst, "movement_cm", None),
        "liquefies": today.liquefaction and today.liquefaction.liquefies,
        "gaps": today.gaps,
        "gaps_as_built": built.gaps,
    }


def not_made(study: Study) -> list[str]:
    structure, site = study.design, study.site
    if structure is None:
        return []
    lacking = {
        "liquefaction": site.liquefiable and not site.log,
        "working_stress": isinstance(structure, Pier) and not structure.allowable_axial_mpa,
    }
    others = [name for name, lacks in lacking.items() if lacks]
    return [*structure.undescribed, *others, *structure.outside_method]


def inputs(subject: Subject) -> Json:
    """All that it takes to compute the study again, but for the records' samples."""
    study, borehole = subject.study, subject.borehole
    facts = ("code", "version", "ground_level_m", "water_depth_m", "layers")
    return {
        "section": subject.values,
        "section_version": subject.section and subject.section.version,
        "borehole": borehole and {name: getattr(borehole, name) for name in facts},
        "records": {record.code: record.checksum for record in subject.records},
        "year": study.year,
        "steel": [vars(each) for each in study.wear],
        "seabed_m": study.seabed_m,
        "analyses": {
            level.value: {"id": each.pk, "version": each.version, "grade": study.analysed[level]}
            for level, each in subject.winning.items()
        },
        "at_least": {level.value: grade for level, grade in study.at_least.items()},
        "unknowns": list(study.unknowns),
    }


def of_section(subject: Subject, kh: float | None) -> Json:
    """A section on its own: under `kh` if that is given, and graded if its site is described."""
    structure = subject.design
    assert structure is not None
    critical = structure.critical
    found: Json = {"type": structure.type, "kh": kh}
    calculation = None if kh is None else structure.calculate(kh)
    if kh is not None and calculation:
        found |= _factors(calculation) | {"fs": critical.kt / kh if kh else None}
        found |= {"governing": calculation.governing.name}
        found |= {"figures": figures(structure, calculation, kh), "checks": _checks(calculation)}
        if isinstance(structure, Pier):
            found["grade"] = COLLAPSE if structure.instability else structure.grade(kh)
        else:
            moved = regression_under(structure, kh)
            found["regression"] = moved and asdict(moved)
    return found | {
        "kt": critical.kt,
        "kt_check": critical.check.name,
        "unstable": bool(structure.instability),
        "static": _factors(structure.static),
        "assessment": of_study(subject) if subject.site.spectra else None,
        "not_made": not_made(subject.study),
        "assumed": {k: v for k, v in subject.values.items() if k not in subject.given},
        "warnings": warnings(structure, calculation) + site_warnings(subject),
        "method_version": METHOD_VERSION,
    }


def figures(
    structure: Structure, calculation: Calculation, kh: float, *, static: bool = False
) -> Json:
    """With those that are too slow to work out at every trial of a search."""
    if isinstance(structure, SheetPile):
        needed = structure.embedment_needed_m(kh, static=static)
        return calculation.figures | {"embedment_needed_m": needed}
    return calculation.figures


def _factors(calculation: Calculation) -> Json:
    return {check.name: calculation.factor(check.name) for check in calculation.checks}


def _checks(calculation: Calculation) -> list[Json]:
    return [c._asdict() | {"factor": c.factor, "passes": c.passes} for c in calculation.checks]


def warnings(structure: Structure, calculation: Calculation | None = None) -> list[str]:
    critical, said = structure.critical, []
    if not critical.kt:
        cause = _(
            "It fails with no earthquake (static instability): "
            "%(check)s has a factor of %(factor)s."
        )
        about = {"check": words.name_of(critical.check.name)}
        said.append(cause % (about | {"factor": f"{critical.check.factor:.3f}"}))
    elif isinstance(structure, Wall) and critical.kt >= HIGHEST_KH:
        said.append(_("No check fails up to kh = 1, where the search for kt ends."))
    elif not critical.balanced:
        said.append(_("A layer of soil has no equilibrium at kt, so kt is uncertain."))
    said += [*map(words.gap, structure.undermining), *_capped_friction(structure)]
    if calculation is None:
        return said
    if any(check.name == "anchor_distance" and check.factor < 1 for check in calculation.checks):
        said.append(
            _(
                "The anchor is too near the wall at this kh. That does not set kt by itself: "
                "it takes passive soil from the anchor plate, whose factor does."
            )
        )
    return said + unbalanced(calculation)


def _capped_friction(structure: Structure) -> list[str]:
    if not isinstance(structure, Wall):
        return []
    said = _(
        "The wall friction, %(delta)s°, is more than the soil's own %(phi)s°. "
        "In that soil it is taken as %(phi)s°."
    )
    sides = [(structure.wall_friction_deg, structure.static.active)]
    if isinstance(structure, SheetPile):
        sides.append((-structure.passive_wall_friction_deg, structure.static.passive))
    capped = {
        (delta, each.friction_deg)
        for delta, thrusts in sides
        for each in thrusts
        if 0 < each.friction_deg < delta
    }
    return [said % {"delta": figure(delta), "phi": figure(phi)} for delta, phi in sorted(capped)]


def site_warnings(subject: Subject) -> list[str]:
    """Of site coefficients that no level could use, or that put the levels out of order."""
    spectra = subject.site.spectra
    given = (f"{name}_{level}" for name in keys.COEFFICIENTS for level in ("ii", "iii"))
    if not spectra and any(name in subject.given for name in given):
        return [_("The site coefficients are not used, as the site class is not given.")]
    second, third = spectra.get(Level.II), spectra.get(Level.III)
    if second and third and round(min(third.ss - second.ss, third.sd1 - second.sd1), 9) < 0:
        return [_("Level III comes out weaker than level II. Check the site coefficients.")]
    return []


def unbalanced(calculation: Calculation) -> list[str]:
    in_sand = _(
        "The sand from %(top)s to %(bottom)s m has no equilibrium: θ is %(theta)s° and φ only "
        "%(phi)s°. The root in its coefficient is taken as 0, and its pressure is uncertain."
    )
    in_clay = _(
        "The clay from %(top)s to %(bottom)s m has no equilibrium: its cohesion is too low for "
        "θ = %(theta)s°. Its pressure is uncertain."
    )
    return [
        (in_clay if each.cohesion_kpa else in_sand)
        % {
            "top": figure(round(each.top_m, 2)),
            "bottom": figure(round(each.bottom_m, 2)),
            "theta": f"{each.theta_deg:.1f}",
            "phi": f"{each.friction_deg:.1f}",
        }
        for each in calculation.unbalanced
    ]
