from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require_somewhere
from core.api.base import SiteCode, StrictSerializer, name_choices
from core.api.routes import JobSerializer
from core.models import Site
from planning.forecast import services
from planning.forecast.choices import Basis, Exposure
from planning.forecast.forms import Choice

name_choices(ExposureEnum=Exposure.choices, RateBasisEnum=Basis.choices)


def _shares(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), **options)


def _sites(source: str) -> Any:
    return serializers.ListField(child=SiteCode(), source=source)


class ChoiceSerializer(serializers.Serializer):
    site = serializers.CharField(required=False)
    scheme = serializers.CharField(required=False)
    component = serializers.CharField(required=False)
    plan = serializers.IntegerField(required=False, help_text="The id of a solved budget plan.")
    years = serializers.IntegerField(required=False, help_text="How far ahead; 10 by default.")


class ConditionOutlookYearSerializer(serializers.Serializer):
    year = serializers.IntegerField()
    no_work = _shares(help_text="The shares of levels 1 to 4.")
    with_plan = _shares(allow_null=True)
    poor_low = serializers.FloatField(
        allow_null=True, help_text="Levels 3 and 4 with no work, at the rates' lower limits."
    )
    poor_high = serializers.FloatField(allow_null=True)


class ConditionOutlookSerializer(serializers.Serializer):
    scheme = serializers.CharField()
    sites = serializers.ListField(child=serializers.CharField())
    synthetic = serializers.BooleanField()
    members = serializers.IntegerField()
    unknown = serializers.IntegerField(help_text="Members never seen, and in none of the shares.")
    provisional = serializers.IntegerField(help_text="Members whose rate is provisional.")
    repairs = serializers.IntegerField(allow_null=True, help_text="The plan's, among them.")
    recorded = _shares(help_text="As last seen.")
    years = ConditionOutlookYearSerializer(source="rows", many=True)


class ConditionForecastSerializer(serializers.Serializer):
    outlooks = ConditionOutlookSerializer(many=True)
    stale = _sites("fits.stale")
    never_run = _sites("fits.never_run")


class DeteriorationRateSerializer(serializers.Serializer):
    site = serializers.CharField(source="site.code")
    synthetic = serializers.BooleanField(source="site.synthetic")
    scheme = serializers.CharField()
    component = serializers.CharField()
    exposure = serializers.ChoiceField(Exposure.choices)
    p = serializers.FloatField(help_text="The yearly chance of passing to the next level.")
    low = serializers.FloatField(allow_null=True, help_text="Of the 95% interval.")
    high = serializers.FloatField(allow_null=True)
    basis = serializers.ChoiceField(Basis.choices)
    provisional = serializers.BooleanField(source="is_provisional")
    observations = serializers.IntegerField(help_text="Its own, whatever the rate rests on.")
    worsened = serializers.IntegerField()
    members = serializers.IntegerField()
    unknown = serializers.IntegerField()


class ForecastFitSerializer(StrictSerializer):
    sites = serializers.ListField(
        child=SiteCode(), required=False, help_text="By default, all at which you plan."
    )


class ForecastRoutes(viewsets.GenericViewSet):
    serializer_class = ConditionForecastSerializer
    filter_backends = ()

    def choice(self) -> Choice:
        user = self.request.user
        return Choice(self.request.query_params, user, [*Site.objects.visible_to(user)]).checked()

    @extend_schema(parameters=[ChoiceSerializer])
    @action(detail=False)
    def outlook(self, request: Request) -> Response:
        """The shares of each level over the years. `/exports/forecast.xlsx` has them too."""
        return Response(ConditionForecastSerializer(self.choice()).data)

    @extend_schema(parameters=[ChoiceSerializer], responses=DeteriorationRateSerializer(many=True))
    @action(detail=False)
    def rates(self, request: Request) -> Response:
        """The rates of the latest fit, by site, scheme, component type and exposure."""
        rates: Any = self.choice().rates()
        page = self.paginate_queryset(rates)
        return self.get_paginated_response(DeteriorationRateSerializer(page, many=True).data)

    @extend_schema(request=ForecastFitSerializer, responses={202: JobSerializer})
    @action(detail=False, methods=["post"])
    def fit(self, request: Request) -> Response:
        """Fit the rates again, in the background. Follow the job at `/jobs/{id}/`."""
        require_somewhere(request.user, Action.PLAN)
        context = self.get_serializer_context()
        asked = ForecastFitSerializer(data=request.data, context=context)
        asked.is_valid(raise_exception=True)
        job = services.start(request.user, asked.validated_data.get("sites", ()))
        return Response(JobSerializer(job, context=context).data, status.HTTP_202_ACCEPTED)


router = SimpleRouter()
router.register("forecast", ForecastRoutes, basename="forecast")
