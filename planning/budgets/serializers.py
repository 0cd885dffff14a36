from math import isnan
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assets.models import Asset
from core.api.base import RecordSerializer, SiteCode, StrictSerializer, VisibleRelation
from core.api.routes import JobSerializer
from planning.budgets import wording
from planning.budgets.choices import Account, Decision, Doubt, Reason, Standing, Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Placement, Plan, Project
from planning.budgets.queries import summary_of
from planning.budgets.services.decisions import LONGEST_NAME
from planning.budgets.summary import Summary


def _amount(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, 2, **kwargs)


def _caps(*, allow_null: bool, **kwargs: Any) -> serializers.ListField:
    cap = serializers.DecimalField(15, 2, allow_null=allow_null)
    return serializers.ListField(child=cap, **kwargs)


class _Cents(serializers.DecimalField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(None, 2, allow_null=True, **kwargs)

    def to_representation(self, value: Any) -> Any:
        return None if value < 0 else super().to_representation(dollars(value))


class _Known(serializers.FloatField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_null=True, **kwargs)

    def to_representation(self, value: float) -> Any:
        return None if isnan(value) else value


class _NullIfZero(serializers.IntegerField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_null=True, **kwargs)

    def to_representation(self, value: int) -> Any:
        return value or None


class ProjectSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    site = serializers.CharField(source="asset.site.code", read_only=True)
    asset = serializers.CharField(source="asset.code", read_only=True)
    synthetic = serializers.BooleanField(source="asset.is_synthetic", read_only=True)

    class Meta:
        model = Project
        fields = [
            *("id", "asset_id", "site", "asset", "synthetic", "title", "cost", "benefit"),
            *("currency", "price_year", "duration", "account", "version"),
        ]


class PlanFlowSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    cap = _amount()
    committed = _amount(help_text="In earlier plans' work orders, and so taken off the cap.")
    base = _amount(help_text="The amount, in the money of the first year.")
    escalation = _amount()
    amount = _amount()
    left = _amount()


class PlanSpreadSerializer(serializers.Serializer):
    code = serializers.CharField()
    amounts = serializers.ListField(child=_amount(), help_text="One for each year.")
    committed = serializers.ListField(child=_amount(), help_text="By earlier plans, each year.")
    total = _amount()


class PlanUnfundedSerializer(serializers.Serializer):
    reason = serializers.ChoiceField(Reason.choices)
    candidates = serializers.IntegerField()
    cost = _amount(allow_null=True, help_text="If all of them started in the first year.")


class PlanShortfallSerializer(serializers.Serializer):
    cap = serializers.CharField(help_text="A site or an account; blank for the whole first year.")
    amount = _amount()


class PlanPointSerializer(serializers.Serializer):
    share = serializers.FloatField(help_text="Of every cap.")
    caps = _amount()
    spent = _amount()
    benefit = serializers.FloatField(allow_null=True)
    funded = serializers.IntegerField()
    urgent_unfunded = serializers.IntegerField()


class PlanSolutionSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="solution.pk")
    solved_at = serializers.DateTimeField(source="solution.solved_at")
    amount = _amount()
    benefit = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(help_text="Proven, on the benefit.")
    gap = serializers.FloatField(help_text="To the bound, as a fraction.")
    worst_first = serializers.FloatField(allow_null=True, help_text="The benefit of that order.")
    counts = serializers.DictField(child=serializers.IntegerField())
    emergency_shortfall = PlanShortfallSerializer(many=True)
    flows = PlanFlowSerializer(many=True)
    by_site = PlanSpreadSerializer(many=True)
    by_work = PlanSpreadSerializer(many=True)
    by_account = PlanSpreadSerializer(many=True)
    unfunded = PlanUnfundedSerializer(many=True)
    curve = PlanPointSerializer(many=True)
    warnings = serializers.SerializerMethodField()

    def get_warnings(self, summary: Summary) -> list[str]:
        return [*wording.alarms(summary), *wording.cautions(summary)]


class PlanSerializer(RecordSerializer):
    sites = SiteCode(many=True, required=False, help_text="Default: all that you plan. Fixed.")
    caps = _caps(allow_null=False, help_text="One for each year, in the money of that year.")
    account_caps = serializers.DictField(
        child=_caps(allow_null=True), required=False, help_text="By account. Null is no cap."
    )
    site_caps = serializers.DictField(
        child=_caps(allow_null=True), required=False, help_text="By the site's id."
    )
    work = serializers.ListField(child=serializers.ChoiceField(Work.choices), required=False)
    job = JobSerializer(read_only=True, allow_null=True, help_text="The latest solve.")
    standing = serializers.ChoiceField(
        Standing.choices, read_only=True, help_text="The status, or that later plans took over."
    )
    outdated = serializers.SerializerMethodField(help_text="It changed after it was solved.")
    solution = serializers.SerializerMethodField()

    class Meta:
        model = Plan
        read_only_fields = ["status", "currency", "decisions", "approved_at"]
        fields = [
            *("id", "reference", "name", "sites", "start_year", "caps", "account_caps"),
            *("site_caps", "discount_pct", "inflation_pct", "work", "with_indirect"),
            *(*read_only_fields, "standing", "job", "outdated", "solution", "version"),
        ]
        extra_kwargs = {
            "reference": {"validators": [], "help_text": "A UUID of yours, to make a retry safe."},
            "discount_pct": {"required": False},
            "inflation_pct": {"required": False},
        }

    def get_outdated(self, plan: Plan) -> bool:
        return hasattr(plan, "solution") and plan.solution.terms != plan.terms

    @extend_schema_field(PlanSolutionSerializer(allow_null=True))
    def get_solution(self, plan: Plan) -> Any:
        summary = summary_of(plan)
        return summary and PlanSolutionSerializer(summary).data


class _RowSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Of the candidate. A decision names it.")
    year = _NullIfZero(help_text="Null: not funded.")
    asset_id = serializers.IntegerField()
    site = serializers.CharField()
    asset = serializers.CharField()
    synthetic = serializers.BooleanField()
    title = serializers.SerializerMethodField()
    work = serializers.ChoiceField(Work.choices)

    def get_title(self, row: dict[str, Any]) -> str:
        return wording.title(row)


class PlanCandidateSerializer(_RowSerializer):
    account = serializers.ChoiceField(Account.choices)
    urgency = serializers.CharField()
    route = serializers.CharField()
    due_year = _NullIfZero()
    late = serializers.BooleanField()
    duration = serializers.IntegerField()
    cost = _Cents(help_text="Over all its years. If it is not funded, as if it started at once.")
    placeholder = serializers.BooleanField(help_text="It has a line at a placeholder price.")
    benefit = _Known()
    doubt = serializers.ChoiceField(Doubt.choices, allow_blank=True)
    reason = serializers.ChoiceField(Reason.choices, allow_blank=True)
    below_cost = serializers.BooleanField(
        allow_null=True, help_text="Funded, with a benefit under the present value of its cost."
    )
    shortfall = _Cents(
        help_text="The least to add to the caps, over its years, for it to start in "
        "`shortfall_year` with all funded work kept as it is."
    )
    shortfall_year = _NullIfZero()
    pin = _NullIfZero()
    tie = serializers.CharField()


class PlanLineSerializer(_RowSerializer):
    defect_id = _NullIfZero()
    code = serializers.SerializerMethodField()
    treatment = serializers.CharField()
    quantity = _Known()
    measure = serializers.CharField()
    unit_price = _Known()
    price_year = _NullIfZero()
    pricing = serializers.CharField()
    amount = _Cents()

    def get_code(self, line: dict[str, Any]) -> str:
        return wording.code(line)


class PlanMoveSerializer(_RowSerializer):
    other_year = _NullIfZero(help_text="In the other plan.")


class PlanDecisionSerializer(StrictSerializer):
    decision = serializers.ChoiceField(Decision.choices)
    keys = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    year = serializers.IntegerField(required=False, help_text="For `pin`.")
    name = serializers.CharField(required=False, max_length=LONGEST_NAME, help_text="For `tie`.")
    duration = serializers.IntegerField(required=False, help_text="For `spread`.")


class PlanSavingSerializer(StrictSerializer):
    solution_id = serializers.IntegerField(required=False, help_text="Of the result that you read.")


class PlanCopyingSerializer(StrictSerializer):
    reference = serializers.UUIDField(required=False, help_text="To make a retry safe.")


class PlanOrderingSerializer(StrictSerializer):
    year = serializers.IntegerField()


class PlanOrderedSerializer(serializers.Serializer):
    made: Any = serializers.PrimaryKeyRelatedField(
        many=True, read_only=True, pk_field=serializers.IntegerField()
    )
    earlier = serializers.IntegerField(help_text="Candidates that were ordered before.")
    lapsed = serializers.IntegerField(help_text="Repaired, retired or in other orders since.")
    superseded = serializers.IntegerField(help_text="A plan approved later has their year.")
    over_cap = serializers.IntegerField(help_text="Other plans' orders have taken their money.")
    waiting = serializers.IntegerField(help_text="Call again for these.")


class PlanProgressSerializer(serializers.Serializer):
    year = serializers.IntegerField(help_text="In which the work starts.")
    candidates = serializers.IntegerField()
    planned = _amount()
    orders = serializers.IntegerField()
    ordered = _amount(help_text="What was planned for those orders.")
    completed = serializers.IntegerField()
    actual = _amount(allow_null=True)
    difference = _amount(allow_null=True, help_text="Actual less planned, of completed orders.")
    uncosted = serializers.IntegerField(help_text="Completed orders with no actual cost.")
    superseded = serializers.BooleanField(help_text="Later plans have the year, at every site.")


class PlacementSerializer(serializers.ModelSerializer):
    order_id = serializers.IntegerField()

    class Meta:
        model = Placement
        fields = ["key", "year", "planned", "order_id"]
