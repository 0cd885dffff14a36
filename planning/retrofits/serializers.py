from decimal import ROUND_HALF_UP
from typing import Any

from rest_framework import serializers

from core.api.base import SiteCode, StrictSerializer, name_choices
from core.api.files import MessageSerializer
from planning.retrofits.choices import CASES, FACTOR_LABELS, Level, Pricing

name_choices(
    RetrofitLevelEnum=Level.choices,
    RetrofitPricingEnum=Pricing.choices,
    AppraisalCaseEnum=list(CASES),
    SensitivityFactorEnum=list(FACTOR_LABELS),
)


def _amount(source: str | None = None, **options: Any) -> Any:
    return serializers.DecimalField(None, 0, source=source, rounding=ROUND_HALF_UP, **options)


def _ratio(source: str | None = None, help_text: str | None = None) -> Any:
    return serializers.FloatField(source=source, allow_null=True, help_text=help_text)


class RetrofitSerializer(serializers.Serializer):
    rank = serializers.IntegerField(help_text="Within the filtered list.")
    asset_id = serializers.IntegerField(source="asset.pk")
    site = serializers.CharField(source="asset.site.code")
    asset = serializers.CharField(source="asset.code")
    name = serializers.CharField(source="asset.name")
    kind = serializers.CharField(source="asset.kind")
    route = serializers.CharField(source="asset.route")
    synthetic = serializers.BooleanField(source="asset.is_synthetic")
    level = serializers.ChoiceField(Level.choices)
    score = _ratio("candidate.score", "Of the screening, with the unknown items at their worst.")
    reasons = serializers.ListField(child=serializers.CharField())
    bridge_class = serializers.CharField(source="candidate.bridge_class")
    area_m2 = _ratio("candidate.area_m2")
    pricing = serializers.ChoiceField(Pricing.choices, source="candidate.pricing")
    cost = _amount("candidate.cost", allow_null=True)
    direct_cost = _amount("candidate.direct_cost", allow_null=True)
    annual_loss = _amount("candidate.annual_loss", allow_null=True)
    loss_avoided = _amount("candidate.loss_avoided", allow_null=True)
    avoided_per_dollar = _ratio("candidate.avoided_per_dollar")
    currency = serializers.CharField(source="candidate.currency")
    price_year = serializers.IntegerField(source="candidate.price_year")
    restated_from = serializers.IntegerField(
        source="candidate.restated_from",
        allow_null=True,
        help_text="The price year of the owner's rebuild cost, where that had to be moved.",
    )
    assumed = serializers.ListField(
        child=serializers.CharField(),
        source="candidate.assumed",
        help_text="The register's fields that were unknown, and bear on the cost or the benefit.",
    )
    share_of_new = _ratio("candidate.share_of_new", "The direct cost, of a new bridge's.")
    flagged = serializers.BooleanField(source="candidate.over_limit", allow_null=True)


class AppraisalMeasuresSerializer(serializers.Serializer):
    npv = serializers.FloatField()
    bc = _ratio(help_text="Null with no cost.")
    irr = _ratio(help_text="A fraction. Null where there is none.")


class AppraisalCaseSerializer(AppraisalMeasuresSerializer):
    case = serializers.ChoiceField(list(CASES))
    present_cost = serializers.FloatField(source="cost")
    present_benefit = serializers.FloatField(source="benefit")
    remark = serializers.CharField(help_text="Why a figure is missing, or is not the only one.")


class AppraisalVariationSerializer(serializers.Serializer):
    factor = serializers.ChoiceField(list(FACTOR_LABELS))
    value = serializers.FloatField(help_text="A fraction; for the horizon, the last year.")
    direct = AppraisalMeasuresSerializer(source="appraisal.direct")
    total = AppraisalMeasuresSerializer(source="appraisal.total")


class AppraisalYearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    cost = serializers.FloatField()
    direct_benefit = serializers.FloatField()
    indirect_benefit = serializers.FloatField()
    discount_factor = serializers.FloatField()


class AppraisalSerializer(serializers.Serializer):
    cases = AppraisalCaseSerializer(many=True)
    break_even = _ratio("result.break_even", "The multiple for indirect benefit that just pays.")
    basis = serializers.CharField()
    sensitivity = AppraisalVariationSerializer(source="variations", many=True)
    years = AppraisalYearSerializer(many=True)


class RetrofitLineSerializer(serializers.Serializer):
    name = serializers.CharField()
    amount = _amount()
    rate = _ratio(help_text="Per m² of deck, if all the bridges are of one type.")
    per_cent = _ratio()
    is_sum = serializers.BooleanField()


class RetrofitsOfTypeSerializer(serializers.Serializer):
    haz_type = serializers.IntegerField()
    bridges = serializers.IntegerField()
    area_m2 = serializers.FloatField()
    direct_cost = _amount()
    cost = _amount()


class RunGapSerializer(serializers.Serializer):
    kind = serializers.CharField()
    stale = serializers.BooleanField(help_text="False: it has never been run.")
    sites = serializers.ListField(child=SiteCode())


class RetrofitProgrammeSerializer(serializers.Serializer):
    currency = serializers.CharField(source="ranking.prices.currency")
    price_year = serializers.IntegerField(source="ranking.prices.year")
    estimated = serializers.IntegerField(help_text="The bridges that have a cost.")
    appraised = serializers.IntegerField(help_text="Those of them whose benefit is known.")
    left_out = serializers.DictField(child=serializers.IntegerField(), help_text="By the reason.")
    flagged = serializers.IntegerField()
    restated = serializers.IntegerField()
    with_assumptions = serializers.IntegerField()
    synthetic = serializers.IntegerField()
    estimate = RetrofitLineSerializer(source="lines", many=True)
    by_type = RetrofitsOfTypeSerializer(many=True)
    appraised_cost = _amount(allow_null=True)
    loss_avoided = _amount(allow_null=True)
    appraisal = AppraisalSerializer(source="study", allow_null=True)


class TermsSerializer(StrictSerializer):
    discount = serializers.FloatField(required=False, help_text="Per cent, in real terms.")
    inflation = serializers.FloatField(required=False, help_text="Per cent.")
    indirect = serializers.FloatField(required=False, help_text="A multiple of the direct benefit.")


class ProgrammeTermsSerializer(TermsSerializer):
    work_years = serializers.IntegerField(required=False)
    benefit_years = serializers.IntegerField(required=False)


class CashFlowFileSerializer(TermsSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="year, cost, direct_benefit")
    encoding = serializers.CharField(required=False)
    sheet = serializers.CharField(required=False)
    decimal = serializers.CharField(required=False, help_text="point or comma")


class CashFlowAnswerSerializer(serializers.Serializer):
    appraisal = AppraisalSerializer(allow_null=True)
    problems = MessageSerializer(many=True)
    warnings = MessageSerializer(many=True)
