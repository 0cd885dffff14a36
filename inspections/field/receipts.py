"""What the server answers about a survey: what became of it, and of each finding and photo."""

from typing import Any

from rest_framework import serializers

from inspections.field.models import Arrival
from inspections.field.reading import id_of
from inspections.field.services.photos import arrived


class ProblemSerializer(serializers.Serializer):
    finding = serializers.CharField(help_text="Blank for the survey as a whole.")
    field = serializers.CharField(help_text="`conflict`, if there is another version.")
    message = serializers.CharField()


class ItemSerializer(serializers.Serializer):
    id = serializers.CharField()
    status = serializers.CharField()


class ReceiptSerializer(serializers.Serializer):
    arrival_id = serializers.IntegerField()
    id = serializers.UUIDField(allow_null=True)
    edition = serializers.IntegerField()
    sent_by = serializers.CharField(allow_null=True)
    status = serializers.ChoiceField(Arrival.Status.choices)
    problems = ProblemSerializer(many=True)
    note = serializers.CharField(help_text="Why it was set aside.")
    inspection_id = serializers.IntegerField(allow_null=True)
    inspection_status = serializers.CharField(allow_null=True)
    review_comment = serializers.CharField()
    findings = ItemSerializer(many=True, help_text="`applied`, `stored`, `problem` or `left_out`.")
    photos = ItemSerializer(many=True, help_text="`received` or `missing`.")


def receipt(arrival: Arrival) -> dict[str, Any]:
    survey, applied = arrival.survey, arrival.status == Arrival.Status.APPLIED
    inspection = survey.revisions().last() if survey and applied else None
    problems = [] if applied else arrival.problems
    faulty = {each["finding"] for each in problems}
    taken = set(inspection.findings.values_list("reference", flat=True)) if inspection else set()
    here = {str(photo.reference) for photo in arrived(survey, arrival.sent_by)} if survey else ()

    def status_of(finding: str) -> str:
        if inspection:
            return "applied" if finding.lower() in taken else "left_out"
        return "problem" if finding in faulty else "stored"

    findings, photos = (
        [id_of(facts, position) for position, facts in enumerate(arrival.listed(name))]
        for name in ("findings", "photos")
    )
    return {
        "arrival_id": arrival.pk,
        "id": arrival.survey_id,
        "edition": arrival.edition,
        "sent_by": arrival.sent_by.username if arrival.sent_by else None,
        "status": arrival.status,
        "problems": problems,
        "note": arrival.note,
        "inspection_id": inspection.pk if inspection else None,
        "inspection_status": inspection.status if inspection else None,
        "review_comment": inspection.review_comment if inspection else "",
        "findings": [{"id": each, "status": status_of(each)} for each in findings],
        "photos": [
            {"id": each, "status": "received" if each.lower() in here else "missing"}
            for each in photos
        ],
    }
