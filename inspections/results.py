"""An inspection's result: how it leaves its asset, and what its approver should look at."""

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from assets.catalogue import COMPONENTS, DEFECTS
from assets.choices import Kind
from inspections.evidence import Evidence, gather
from inspections.methods.history import History
from inspections.methods.records import Observation, Survey, Track
from inspections.models import Inspection, Photo, Result
from inspections.standing import standing
from ratings.schemes import in_force
from ratings.schemes.base import Grade, Scheme
from ratings.urgency import Urgency

#: Their codes are stored with results and given by the API: never change one.
WARNINGS = {
    "no_units": _("The register does not have all its units or spans, so some may not be covered"),
    "unknown_type": _("The type of these units is unknown, so their structure is not covered"),
    "out_of_scope": _("Components that are out of this inspection's scope"),
    "unseen": _("Components that could not be seen"),
    "no_photo": _("Severe findings with no photo"),
    "improved": _("Grades that improved with no repair on record"),
    "undetermined": _("Findings left for an engineer's judgement"),
}


@dataclass(frozen=True)
class Caution:
    code: str
    message: str | Promise
    places: Sequence[str]


def result_of(inspection: Inspection) -> Result:
    """The stored result of an approved inspection. Of any other, the one that it would get now."""
    if stored := Result.objects.filter(inspection=inspection).first():
        return stored
    [evidence] = gather([inspection.asset_id], as_if_approved=inspection)
    history, surveys = History(), evidence.surveys(inspection.scheme)
    applied = []
    for survey in history.replay(surveys, evidence.works):
        applied.append(survey)
        if survey.id == inspection.pk:
            break
    scheme = in_force(inspection.scheme)
    return result_after(applied, evidence, scheme, history, photographed([inspection.pk]))


def cautions(warnings: Mapping[str, Sequence[str]]) -> list[Caution]:
    """A result's warnings, in words."""
    return [
        Caution(code, message, [*map(_in_words, warnings[code])])
        for code, message in WARNINGS.items()
        if code in warnings
    ]


def _in_words(place: str) -> str:
    """Places are stored with the catalogue's keys, so that they can be shown in either language."""
    return " ".join(
        str(COMPONENTS.get(word) or DEFECTS.get(word) or word) for word in place.split(" ")
    )


def photographed(inspection_ids: Collection[int]) -> set[int]:
    photos = Photo.objects.filter(inspection__in=inspection_ids).exclude(finding=None)
    return set(photos.values_list("finding_id", flat=True))


def result_after(
    surveys: Sequence[Survey],
    evidence: Evidence,
    scheme: Scheme,
    history: History,
    with_photo: Collection[int],
) -> Result:
    """The unsaved result of the last of `surveys`, which `history` has just applied."""
    survey, stands = surveys[-1], standing(evidence, scheme, history, surveys)
    urgencies = {o.id: scheme.urgency(o.grade, o.group[1]) for o in survey.observations}
    defects = [(o, scheme.grade(o.grade)) for o in survey.observations if o.severity]
    warnings = {
        "unseen": [_place(o) for o in survey.observations if not o.seen],
        "no_photo": [
            _place(o)
            for o, grade in defects
            if (grade.level == 4 or urgencies[o.id] == Urgency.EMERGENCY) and o.id not in with_photo
        ],
        "improved": list(_improved(history, scheme)),
        "undetermined": [_place(o) for o, grade in defects if grade.doubt],
    }
    return Result(
        inspection_id=survey.id,
        date=survey.date,
        units=[
            {"unit": unit.code, "length_m": unit.length_m}
            | {name: fields[name] for name in ("grade", "index", "workings")}
            for unit, fields in stands.of_units()
        ],
        urgencies={str(pk): urgency for pk, urgency in urgencies.items() if urgency},
        warnings=_not_covered(evidence, survey) | {k: v for k, v in warnings.items() if v},
        **stands.of_asset(),
    )


def _not_covered(evidence: Evidence, survey: Survey) -> dict[str, list[str]]:
    if not survey.types:  # only a periodic inspection is meant to cover the asset
        return {}
    units = [unit for unit in evidence.units if unit.code in survey.units]
    has = {key for unit in units for key, count in unit.members.items() if count}
    listed = {each.group[1] for each in survey.observations}
    found = {
        "unknown_type": [unit.code for unit in units if not unit.type_known],
        "out_of_scope": sorted(has - survey.types - listed),
    }
    empty = not units or (evidence.kind == Kind.BRIDGE and not evidence.spans)
    return {code: places for code, places in found.items() if places} | (
        {"no_units": []} if empty else {}
    )


def _improved(history: History, scheme: Scheme) -> Iterator[str]:
    for old, new in history.regraded:
        was, now = scheme.grade(old.grade), scheme.grade(new.grade if new else scheme.sound)
        if _is_milder(now, was):
            yield f"{_place(old)} {old.defect or 'other'} {was.mark} → {now.mark}"


def lowered_later(
    tracks: Iterable[Track], own: Container[int], scheme: Scheme
) -> dict[int, Observation]:
    """Those of the `own` observations that the next one, which is not among them, grades milder.

    Each has its defect's latest, which must be milder too and still open: that is what counts.
    """
    return {
        old.id: track.latest
        for track in tracks
        if not track.closed_on
        for old, new in pairwise(track.sightings)
        if old.id in own
        and new.id not in own
        and all(
            _is_milder(scheme.grade(each.grade), scheme.grade(old.grade))
            for each in (new, track.latest)
        )
    }


def _is_milder(now: Grade, was: Grade) -> bool:
    eased = was.urgency and [*Urgency, ""].index(now.urgency) > [*Urgency].index(was.urgency)
    return now.severity < was.severity or bool(eased and not was.doubt)


def _place(observation: Observation) -> str:
    definition = COMPONENTS[observation.group[1]]
    return f"{observation.unit}-{definition.member_code(definition.single or observation.number)}"
