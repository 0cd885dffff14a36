from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.queries import find_unit
from core.access import Action
from core.views.base import visible_or_404
from inspections.models import Inspection
from seismic.sizing import queries, serializers, services
from seismic.sizing.calculators import CALCULATORS, Calculator
from seismic.sizing.models import Movement


class QuickCheckRoute(viewsets.GenericViewSet):
    calculator: ClassVar[type[Calculator]]

    def create(self, request: Request) -> Response:
        inputs = self.get_serializer(data=request.data)
        inputs.is_valid(raise_exception=True)
        form = self.calculator(inputs.validated_data)
        if not form.is_valid():
            raise ValidationError(dict(form.errors.as_data()))
        return Response(serializers.QuickAnswerSerializer(form).data)


def _route_of(calculator: type[Calculator]) -> Any:
    parts = {"calculator": calculator, "serializer_class": serializers.inputs_of(calculator)}
    described = extend_schema(
        description="Works out a quick check. Nothing is stored.",
        responses={200: serializers.QuickAnswerSerializer},
    )
    route = type(f"{calculator.__name__}Route", (QuickCheckRoute,), parts)
    return extend_schema_view(create=described)(route)


class MovementRoutes(viewsets.GenericViewSet):
    """The movement measured in a special inspection of a wharf. The id is the inspection's."""

    queryset = Inspection.objects.all()
    serializer_class = serializers.MovementSurveySerializer
    lookup_value_regex = r"\d+"

    def retrieve(self, request: Request, pk: str) -> Response:
        inspection = visible_or_404(request, queries.INSPECTIONS, int(pk))
        survey = queries.surveys_of([inspection]).get(inspection.pk)
        found = {
            "water_depth_m": survey and survey.water_depth_m,
            "movements": [
                {"unit": each.unit and each.unit.code, **each.measures}
                for each in (survey.movements.all() if survey else ())
            ],
            "version": queries.version_of(inspection, survey),
            "result": survey and queries.result_of(survey),
        }
        return Response(self.get_serializer(found).data)

    def partial_update(self, request: Request, pk: str) -> Response:
        inspection = visible_or_404(request, queries.INSPECTIONS, int(pk), Action.RECORD)
        body = self.get_serializer(data=request.data)
        body.is_valid(raise_exception=True)
        given, survey = body.validated_data, queries.surveys_of([inspection]).get(inspection.pk)
        depth = given.get("water_depth_m", survey and survey.water_depth_m)
        movements = [_movement(inspection, **each) for each in given["movements"]]
        services.record_movements(request.user, inspection, movements, depth, given.get("version"))
        return self.retrieve(request, pk)


def _movement(inspection: Inspection, unit: str | None, **measures: float | None) -> Movement:
    found = find_unit(inspection.asset, unit) if unit else None
    if unit and not found:
        cause = _("This asset has no unit “%(unit)s”.") % {"unit": unit}
        raise ValidationError({"movements": cause})
    return Movement(unit=found, **measures)


router = SimpleRouter()
router.register("wharf-movements", MovementRoutes, basename="wharfmovement")
for _key, _calculator in CALCULATORS.items():
    router.register(f"quick-checks/{_key}", _route_of(_calculator), basename=f"quick{_key}")
