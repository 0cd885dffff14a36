from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from ratings.schemes import SCHEMES, in_force


class GradeSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField(source="label")
    meaning = serializers.CharField()
    response = serializers.CharField()
    severity = serializers.FloatField(help_text="0 (sound) to 1, within this scheme.")
    level = serializers.IntegerField(help_text="The colour: 1 (best) to 4, or 0 for none.")
    urgency = serializers.CharField(help_text="In `mlit`, an a in class I is more urgent.")
    seen = serializers.BooleanField()
    present = serializers.BooleanField()


class SchemeSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    asset_kinds = serializers.ListField(child=serializers.CharField())
    sound = serializers.CharField()
    grades = GradeSerializer(many=True)
    guidance = serializers.DictField(help_text="The limits from which to suggest a grade.")


class SchemeRoutes(viewsets.GenericViewSet):
    """The rating schemes as they are in force, with every grade and its wording."""

    serializer_class = SchemeSerializer
    lookup_url_kwarg = "name"
    pagination_class: Any = None
    filter_backends = ()

    def list(self, request: Request) -> Response:
        return Response(SchemeSerializer([in_force(name) for name in SCHEMES], many=True).data)

    @extend_schema(parameters=[OpenApiParameter("name", location="path")])
    def retrieve(self, request: Request, name: str) -> Response:
        if name not in SCHEMES:
            raise Http404
        return Response(SchemeSerializer(in_force(name)).data)


router = SimpleRouter()
router.register("schemes", SchemeRoutes, basename="scheme")
