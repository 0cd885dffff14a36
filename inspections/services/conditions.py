"""Brings defects and ratings in step with the register, the approved inspections and repairs."""

from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

from assets.choices import Kind
from assets.models import Asset
from core import bulk, parameters
from core.changes import BATCH
from core.models import Change
from inspections import results
from inspections.choices import Status
from inspections.evidence import Evidence, gather
from inspections.methods.history import History
from inspections.models import Condition, Inspection, Override, Result, UnitCondition
from inspections.services import trend
from inspections.services.defects import DefectChanges
from inspections.standing import standing
from ratings.schemes import in_force
from ratings.schemes.base import Rating, Scheme

#: Sent, in the transaction, with one batch of locked `asset_ids` whose facts or defects may have
#: changed. A change of weights alone sends nothing.
refreshed = Signal()


@transaction.atomic
def refresh(asset_ids: Iterable[int]) -> int:
    """Return how many defects were open and no longer are."""
    closed, batches = 0, _batches(asset_ids)
    for batch in batches:  # all first: a receiver of `refreshed` may take a lock of its own
        lock_assets(batch)
    for batch in batches:
        with parameters.pinned():  # after the lock, so that a recomputation cannot be undone
            closed += _Update(batch).store()
            trend.follow(batch)
            refreshed.send(Asset, asset_ids=batch)
    return closed


def refresh_all(report: Callable[[int], None] = lambda per_cent: None) -> int:
    """`refresh` every asset, holding up other writers only while a batch is stored."""
    asset_ids = list(Asset.objects.order_by().values_list("pk", flat=True))
    for done, batch in enumerate(_batches(asset_ids)):
        report(100 * done * BATCH // len(asset_ids))
        # Whatever moves a condition is logged under its asset, and the log only grows.
        log = Change.objects.filter(filed_under__in=[f"assets.asset:{pk}" for pk in batch])
        with parameters.pinned(), bulk.no_cycle_collection():
            logged = log.count()
            try:
                update = _Update(batch)
            except KeyError:  # rows read while another writer committed may not fit together
                update = None
            with transaction.atomic():
                lock_assets(batch)
                if update and log.count() == logged and parameters.are_current():
                    update.store()
                    if update.results:
                        trend.follow(batch)
                    if update.defects.moved_assets:
                        refreshed.send(Asset, asset_ids=sorted(update.defects.moved_assets))
                else:
                    refresh(batch)
    return len(asset_ids)


def lock_assets(asset_ids: Iterable[int]) -> None:
    """One writer at a time for an asset's inspections, or two approvals could miss each other."""
    rows = Asset.objects.filter(pk__in=asset_ids).order_by("pk")
    list(rows.select_for_update(no_key=True).values_list("pk"))


def without_result() -> QuerySet[Inspection]:
    return Inspection.objects.filter(status=Status.APPROVED, result=None).order_by()


def _batches(asset_ids: Iterable[int]) -> list[list[int]]:
    ordered = sorted(set(asset_ids))
    return [ordered[at : at + BATCH] for at in range(0, len(ordered), BATCH)]


class _Update:
    """What must change for one batch of assets. Making it only reads."""

    def __init__(self, asset_ids: list[int]) -> None:
        self.results: list[Result] = []
        self.asset_ids = asset_ids
        self.conditions: list[bulk.Values] = []
        self.unit_conditions: list[bulk.Values] = []
        self.defects = DefectChanges(asset_ids)
        self._overrides = {
            (each.asset_id, each.scheme): each  # the latest stands
            for each in Override.objects.filter(asset__in=asset_ids).select_related("made_by")
        }
        new = without_result().filter(asset__in=asset_ids).values_list("pk", flat=True)
        self._just_approved = set(new)
        self._with_photo = results.photographed(new) if self._just_approved else set()
        for evidence in gather(asset_ids):
            followed = (self._follow(evidence, in_force(name)) for name in evidence.schemes())
            rated = sorted(filter(None, followed), key=itemgetter("level", "date", "scheme"))
            self.conditions += [each | {"is_worst": each is rated[-1]} for each in rated]

    def store(self) -> int:
        Condition.objects.filter(asset__in=self.asset_ids).delete()
        UnitCondition.objects.filter(unit__asset__in=self.asset_ids).delete()
        bulk.insert_values(Condition, self.conditions)
        bulk.insert_values(UnitCondition, self.unit_conditions)
        bulk.insert(self.results)
        return self.defects.store()

    def _follow(self, evidence: Evidence, scheme: Scheme) -> dict[str, Any] | None:
        """Return the fields of the asset's condition under this scheme, if it has one."""
        history, surveys = History(), []
        for survey in history.replay(evidence.surveys(scheme.name), evidence.works):
            surveys.append(survey)
            if survey.id in self._just_approved:
                self.results.append(
                    results.result_after(surveys, evidence, scheme, history, self._with_photo)
                )
        self.defects.want(evidence, scheme, history.tracks)

        stands, day = standing(evidence, scheme, history, surveys), surveys[-1].date
        for unit, fields in stands.of_units() if evidence.kind != Kind.BRIDGE else ():
            last_seen = history.last_seen[unit.code]
            self.unit_conditions.append({"unit_id": unit.id, "date": last_seen, **fields})
        if not stands.whole.grade:
            return None
        if override := self._overrides.get((evidence.asset_id, scheme.name)):
            _apply(override, stands.whole, sorted(survey.id for survey in surveys))
        own = {
            "asset_id": evidence.asset_id,
            "site_id": evidence.site_id,
            "kind": evidence.kind,
            "in_service": evidence.in_service,
            "date": day,
            "level": scheme.overall(stands.whole.grade).level,
            "unit_grades": {unit.code: r.grade for unit, r, _grades in stands.units if r.grade},
            "unit_dates": {unit: str(d) for unit, d in history.last_seen.items() if d != day},
        }
        return stands.of_asset() | own


def _apply(override: Override, rating: Rating, inspection_ids: list[int]) -> None:
    if override.grade:
        holds = (override.computed_grade, override.inspection_ids) == (rating.grade, inspection_ids)
        rating.workings["override" if holds else "lapsed_override"] = {
            "grade": override.grade,
            "computed_grade": override.computed_grade,
            "reason": override.reason,
            "by": str(override.made_by or ""),
            "at": override.made_at.isoformat(),
        }
        rating.grade = override.grade if holds else rating.grade
