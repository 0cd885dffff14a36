from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.models import Asset
from core.models import Site
from planning.retrofits import cash_flow, queries, runs, serializers
from planning.retrofits.filters import RetrofitFilters
from planning.retrofits.forms import FileTerms, ProgrammeTerms
from planning.retrofits.programme import Programme
from planning.retrofits.study import Study


class RetrofitRoutes(viewsets.GenericViewSet):
    queryset = Asset.objects.none()  # for the schema
    serializer_class = serializers.RetrofitSerializer
    filterset_class = RetrofitFilters

    @cached_property
    def sites(self) -> Any:
        return list(Site.objects.visible_to(self.request.user))

    def ranking(self) -> Any:
        filterset = RetrofitFilters(self.request.query_params, queries.in_service(self.sites))
        return filterset.checked_ranking(self.sites)

    def list(self, request: Request) -> Response:
        """The seismic priority list. `/exports/retrofits.xlsx` gives it as a workbook."""
        rows = self.paginate_queryset(self.ranking())
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)

    @extend_schema(
        parameters=[serializers.ProgrammeTermsSerializer],
        responses=serializers.RetrofitProgrammeSerializer,
        filters=True,
    )
    @action(detail=False)
    def programme(self, request: Request) -> Response:
        """The estimate and the appraisal of the filtered list: a bridge, a route or a site."""
        form = ProgrammeTerms.checked(request.query_params)
        programme = Programme(self.ranking(), form.terms(), *form.periods())
        return Response(serializers.RetrofitProgrammeSerializer(programme).data)

    @extend_schema(responses=serializers.RunGapSerializer(many=True), filters=False)
    @action(detail=False, pagination_class=None)
    def gaps(self, request: Request) -> Response:
        """The runs that the list rests on, where they are missing or out of date."""
        return Response(serializers.RunGapSerializer(runs.gaps(self.sites), many=True).data)


class AppraisalRoutes(viewsets.ViewSet):
    parser_classes = [MultiPartParser]

    @extend_schema(
        request=serializers.CashFlowFileSerializer,
        responses=dict.fromkeys((200, 400), serializers.CashFlowAnswerSerializer),
    )
    def create(self, request: Request) -> Response:
        """Appraise a cash flow, as `caisson appraise` does. Nothing is stored."""
        upload = serializers.CashFlowFileSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        form, file = FileTerms.checked(upload.validated_data), upload.validated_data["file"]
        flow, report = cash_flow.read(file.name, file, form.cleaned_data)
        study = flow and Study(flow, form.terms())
        answer = {"appraisal": study, "problems": report.errors, "warnings": report.warnings}
        body = serializers.CashFlowAnswerSerializer(answer).data
        if study:
            return Response(body)
        refusal = {"code": "bad_file", "detail": _("The cash flow could not be read.")}
        return Response(refusal | body, status.HTTP_400_BAD_REQUEST)


router = SimpleRouter()
router.register("retrofits", RetrofitRoutes, basename="retrofit")
router.register("appraisals", AppraisalRoutes, basename="appraisal")
