from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from assets.models import Asset
from core.api.base import RecordSerializer, SiteCode, StrictSerializer, VisibleRelation
from core.models import Grant, Site, User
from inspections.schedule import queries
from inspections.schedule.choices import Activity, DueState
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.services.assignments import CHANGEABLE
from ratings.schemes import scheme_choices

ASKED = ("kind", "scope", "reason", "event", *CHANGEABLE)
MOST_AT_ONCE = 1000


class Colleague(serializers.SlugRelatedField):
    """The username of someone who has a role at one of the user's sites."""

    default_error_messages = {"does_not_exist": _("There is no user “{value}” at your sites.")}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(slug_field="username", queryset=User.objects.all(), **kwargs)

    def get_queryset(self) -> QuerySet:
        sites = Site.objects.visible_to(self.context["request"].user)
        return User.objects.filter(pk__in=Grant.objects.filter(site__in=sites).values("user"))


class DutySerializer(serializers.Serializer):
    asset_id = serializers.IntegerField(source="asset.pk")
    site = serializers.CharField(source="asset.site.code")
    asset = serializers.CharField(source="asset.code")
    name = serializers.CharField(source="asset.name")
    synthetic = serializers.BooleanField(source="asset.is_synthetic")
    activity = serializers.ChoiceField(Activity.choices)
    state = serializers.ChoiceField(DueState.choices)
    due_on = serializers.DateField(allow_null=True, help_text="Null if it was never done.")
    days_overdue = serializers.IntegerField(allow_null=True)
    last_on = serializers.DateField(allow_null=True)
    awaiting_approval = serializers.BooleanField(help_text="Of the last inspection.")
    units_not_seen = serializers.IntegerField(
        help_text="By the last inspection, wholly or in part."
    )
    interval_months = serializers.IntegerField()
    provisional = serializers.BooleanField(help_text="The interval is the provisional default.")
    assignment_id = serializers.IntegerField(source="assignment.pk", allow_null=True)


class IntervalsSerializer(RecordSerializer):
    site = SiteCode()
    in_force = serializers.SerializerMethodField(help_text="Months, with the defaults filled in.")

    class Meta:
        model = Intervals
        fields = [
            *("id", "site", "asset_kind", *(f"{activity}_months" for activity in Activity)),
            *("in_force", "version"),
        ]

    def get_in_force(self, intervals: Intervals) -> dict[str, int]:
        return {activity: months for activity, months, _default in intervals.in_force()}


class AssignmentSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    site = serializers.CharField(source="asset.site.code", read_only=True)
    asset = serializers.CharField(source="asset.code", read_only=True)
    name = serializers.CharField(source="asset.name", read_only=True)
    synthetic = serializers.BooleanField(source="asset.is_synthetic", read_only=True)
    inspector = Colleague(required=False, allow_null=True)
    overdue = serializers.BooleanField(source="is_overdue", read_only=True)
    schemes = serializers.SerializerMethodField(help_text="Those that fit; the default first.")
    assigned_by = serializers.CharField(
        source="assigned_by.username", read_only=True, allow_null=True
    )

    class Meta:
        model = Assignment
        read_only_fields = ["status", "inspection_id", "assigned_at"]
        fields = [
            *("id", "asset_id", "site", "asset", "name", "synthetic", *ASKED),
            *("overdue", "schemes", "assigned_by", *read_only_fields, "version"),
        ]

    def get_schemes(self, assignment: Assignment) -> list[str]:
        return [scheme.name for scheme in queries.schemes_on_offer(assignment)]


class BatchSerializer(StrictSerializer, serializers.ModelSerializer):
    asset_ids = serializers.ListField(
        child=VisibleRelation(queryset=Asset.objects.select_related("site")),
        allow_empty=False,
        max_length=MOST_AT_ONCE,
    )
    inspector = Colleague(required=False, allow_null=True)
    ranked = serializers.BooleanField(
        default=False, help_text="Number them in the order given, from `priority` or from 1."
    )

    class Meta:
        model = Assignment
        fields = ["asset_ids", *ASKED, "ranked"]

    def assignments(self) -> list[Assignment]:
        shared = dict(self.validated_data)
        assets, ranked = shared.pop("asset_ids"), shared.pop("ranked")
        first = shared.pop("priority", None)
        return [
            Assignment(asset=asset, priority=(first or 1) + place if ranked else first, **shared)
            for place, asset in enumerate(assets)
        ]


class OutcomeSerializer(serializers.Serializer):
    made = serializers.ListField(child=serializers.IntegerField(), help_text="Their ids.")
    existing = serializers.ListField(
        child=serializers.IntegerField(), help_text="Outstanding already, and left as they were."
    )


class StartSerializer(StrictSerializer):
    scheme = serializers.ChoiceField(
        scheme_choices(), required=False, help_text="By default the one last used on the asset."
    )


class CancelSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The version that you read.")
