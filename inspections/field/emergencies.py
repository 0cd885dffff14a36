"""An emergency must not wait with its survey until a manager happens to settle that."""

from contextlib import suppress

from django.core.exceptions import ValidationError

from assets.catalogue import COMPONENTS
from core.access import Actor
from core.text import tidy
from inspections.alerts.models import Alert, ReportedFinding
from inspections.alerts.services import raise_alerts
from inspections.field.models import Arrival
from ratings.schemes import SCHEMES, in_force
from ratings.urgency import Urgency


def report(actor: Actor, arrival: Arrival) -> None:
    """Read leniently, since what is wrong with the survey may be wrong with this very finding."""
    asset, survey, name = arrival.asset, arrival.survey, str(arrival.document.get("scheme"))
    if asset is None or survey is None or name not in SCHEMES:
        return
    scheme = in_force(name)
    reported = ReportedFinding.objects.filter(alert__series=survey.series)
    known, copies = set(reported.values_list("reference", "grade")), []
    for facts in arrival.listed("findings"):
        said = {k: tidy(str(facts.get(k) or "")) for k in ("id", "unit", "component", "defect")}
        with suppress(ValidationError, KeyError):
            grade, component = scheme.grade(str(facts.get("grade"))).code, said["component"]
            code = f"{asset.full_code}-{said['unit'][:30]}-{COMPONENTS[component].code}"
            is_new = (said["id"][:64], grade) not in known
            if is_new and scheme.urgency(grade, component) == Urgency.EMERGENCY:
                copy = ReportedFinding(reference=said["id"][:64], scheme=name, grade=grade)
                copy.component_code, copy.component_type = code, component
                copy.defect = said["defect"][:30]
                copies.append(copy)
    if copies:
        alert = Alert(site=asset.site, asset=asset, subject=str(asset), series=survey.series)
        alert.kind = Alert.Kind.EMERGENCY
        raise_alerts(actor, [alert])
        for copy in copies:
            copy.alert = alert
        ReportedFinding.objects.bulk_create(copies)
