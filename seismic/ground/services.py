"""Writes to boreholes and records, and what bridges take from their boreholes."""

from collections.abc import Iterable, Sequence
from hashlib import sha256

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError
from django.dispatch import Signal
from django.utils.translation import gettext as _

from assets.choices import Kind
from assets.models import Asset
from assets.services import save_asset
from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Site
from seismic.ground.bridges import Evidence
from seismic.ground.methods.movement import Accelerogram
from seismic.ground.models import Borehole, Contribution, Record, Samples

#: Sent, in the transaction, with `actor` and the sets `borehole_ids`, `record_ids` and `site_ids`,
#: once these are added, changed or deleted. The id of one that is deleted finds no row.
changed = Signal()


@transaction.atomic
def save_borehole(actor: Actor, borehole: Borehole) -> Borehole:
    """Add or correct a borehole. Adding again one that is already stored changes nothing."""
    require(actor, Action.EDIT_REGISTER, borehole.site_id)
    stored = changes.lock(borehole) if borehole.pk else None
    if stored is None:
        # Two first saves have no borehole to lock. `no_key` lets the site's other writes go on.
        Site.objects.select_for_update(no_key=True).get(pk=borehole.site_id)
        borehole.full_clean(validate_constraints=False)
        twin = borehole.site.boreholes.filter(code=borehole.code).first()
        if twin and changes.snapshot(twin) == changes.snapshot(borehole):
            return twin
    elif stored.site_id != borehole.site_id:
        raise ValidationError({"site": _("A record cannot move to another site.")})
    was = changes.snapshot(stored) if stored else None
    check_asset(borehole, was)
    changes.save(actor, borehole)
    if was != changes.snapshot(borehole):
        _follow_boreholes(actor, [(borehole, was)])
    return borehole


def check_asset(borehole: Borehole, was: changes.Snapshot | None) -> None:
    asset = borehole.asset
    if asset and asset.retired_on and (was is None or was["asset"] != asset.pk):
        cause = _("This asset was retired on %(date)s.") % {"date": asset.retired_on}
        raise ValidationError({"asset": cause})


@transaction.atomic
def store_boreholes(
    actor: Actor, checked: Sequence[tuple[Borehole, changes.Snapshot | None]], *, source: str
) -> None:
    """Save a file's new and changed boreholes, each paired with what it was before."""
    for site_id in {borehole.site.pk for borehole, _was in checked}:
        require(actor, Action.EDIT_REGISTER, site_id)
    if checked:
        changes.save_all(actor, checked, source=source)
        _follow_boreholes(actor, checked)


@transaction.atomic
def delete_borehole(actor: Actor, borehole: Borehole) -> None:
    """The change log keeps its layers."""
    require(actor, Action.EDIT_REGISTER, borehole.site_id)
    _delete(actor, borehole)
    _follow_boreholes(actor, [(borehole, None)])


def _follow_boreholes(
    actor: Actor, edited: Sequence[tuple[Borehole, changes.Snapshot | None]]
) -> None:
    assets = {borehole.asset_id for borehole, _was in edited}
    assets |= {was["asset"] for _borehole, was in edited if was}
    feed_bridges(actor, filter(None, assets))
    announce(actor, boreholes=[borehole for borehole, _was in edited])


def announce(
    actor: Actor, *, boreholes: Sequence[Borehole] = (), records: Sequence[Record] = ()
) -> None:
    changed.send(
        Borehole if boreholes else Record,
        actor=actor,
        borehole_ids={each.pk for each in boreholes},
        record_ids={each.pk for each in records},
        site_ids={each.site_id for each in boreholes} | {each.site_id for each in records},
    )


@transaction.atomic
def feed_bridges(actor: Actor, asset_ids: Iterable[int]) -> None:
    """Fill the bridges' blanks from their boreholes, and renew what earlier came from these."""
    for asset_id in sorted(asset_ids):
        asset = changes.lock(Asset(pk=asset_id))
        if asset.kind == Kind.BRIDGE and not asset.retired_on:
            _feed(actor, asset, overwrite=False)


@transaction.atomic
def adopt(actor: Actor, bridge: Asset) -> None:
    """Replace what someone entered with what the boreholes give, which it then follows."""
    require(actor, Action.EDIT_REGISTER, bridge.site_id)
    stored = changes.lock(bridge)
    if stored.version != bridge.version:
        raise Conflict
    if stored.kind != Kind.BRIDGE or stored.retired_on:
        raise ValidationError(_("Only a bridge in service takes its ground from boreholes."))
    _feed(actor, stored, overwrite=True)


def _feed(actor: Actor, bridge: Asset, *, overwrite: bool) -> None:
    last = Contribution.objects.filter(asset=bridge).first() or Contribution(asset=bridge)
    given, was = Contribution(asset=bridge), changes.snapshot(bridge)
    for name, value in Evidence(bridge, list(bridge.boreholes.all())).offered.items():
        follows = was[name] in (None, "", getattr(last, name))
        if follows or (overwrite and value not in (None, "")):
            setattr(bridge, name, value)
            setattr(given, name, value)
    if changes.snapshot(given) != changes.snapshot(last):
        given.save()  # first, as saving the asset comes back here and must find nothing to do
    if changes.snapshot(bridge) != was:
        save_asset(actor, bridge)


def record_of(site: Site, code: str, motion: Accelerogram, **facts: str) -> Record:
    """An unsaved record of this motion."""
    # To six digits of the peak, so that it is the same motion in whatever unit it was written.
    shape = (motion.acceleration / motion.pga * 1e6).round().astype("<i8")
    digest = sha256(f"{motion.step_s:.6g} {motion.pga:.6g}".encode() + shape.tobytes())
    return Record(
        site=site,
        code=code,
        step_s=motion.step_s,
        sample_count=len(motion.acceleration),
        pga=motion.pga,
        pgv_cm_s=motion.pgv_cm_s,
        checksum=digest.hexdigest(),
        **facts,
    )


@transaction.atomic
def store_record(actor: Actor, record: Record, motion: Accelerogram) -> Record:
    """Save `record_of` this motion: a new one, or with an id in place of that one."""
    require(actor, Action.ASSESS, record.site_id)
    changes.save(actor, record, source=record.source)
    Samples(record=record, content=motion.acceleration.astype(Samples.DTYPE).tobytes()).save()
    announce(actor, records=[record])
    return record


@transaction.atomic
def describe_record(actor: Actor, record: Record) -> Record:
    """Change its code or its notes."""
    require(actor, Action.ASSESS, record.site_id)
    version = record.version
    if changes.save(actor, record).version != version:
        announce(actor, records=[record])
    return record


@transaction.atomic
def delete_record(actor: Actor, record: Record) -> None:
    require(actor, Action.ASSESS, record.site_id)
    _delete(actor, record)
    announce(actor, records=[record])


def _delete(actor: Actor, seen: Borehole | Record) -> None:
    stored = changes.lock(seen)
    if stored.version != seen.version:
        raise Conflict
    try:
        changes.delete(actor, stored)
    except ProtectedError as error:
        users = ", ".join(sorted(map(str, error.protected_objects))[:10])
        cause = _("It cannot be deleted while these rest on it: %(users)s.")
        raise ValidationError(cause % {"users": users}) from error
