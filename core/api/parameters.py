from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core import parameters
from core.access import require_administrator
from core.api.base import StrictSerializer
from core.models import Setting

_KEY = extend_schema(parameters=[OpenApiParameter("key", location="path")])


class SettingSerializer(StrictSerializer):
    key = serializers.CharField(read_only=True)
    title = serializers.CharField(read_only=True)
    values = serializers.DictField(help_text="In force. Send only those that you change.")
    defaults = serializers.DictField(read_only=True)
    provisional = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="Defaults with no source."
    )
    version = serializers.IntegerField(required=False, help_text="The version that you read.")


class SettingRoutes(viewsets.GenericViewSet):
    """Weights, templates, criteria and limits. Only an administrator changes them."""

    serializer_class = SettingSerializer
    lookup_url_kwarg = "key"
    pagination_class = None
    filter_backends = ()

    def list(self, request: Request) -> Response:
        stored = Setting.objects.in_bulk(field_name="group")
        return Response([_shown(g, stored.get(key)) for key, g in parameters.groups.items()])

    @_KEY
    def retrieve(self, request: Request, key: str) -> Response:
        return Response(_shown(_group(key), Setting.objects.filter(group=key).first()))

    @_KEY
    def partial_update(self, request: Request, key: str) -> Response:
        require_administrator(request.user)
        sent = SettingSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        given = sent.validated_data
        parameters.save(request.user, _group(key), given["values"], given.get("version"))
        return self.retrieve(request, key)


def _group(key: str) -> parameters.Group:
    if key not in parameters.groups:
        raise Http404
    return parameters.groups[key]


def _shown(group: parameters.Group, stored: Setting | None) -> dict[str, Any]:
    return {
        "key": group.key,
        "title": str(group.label),
        "values": group.shipped() | (stored.values if stored else {}),
        "defaults": group.shipped(),
        "provisional": [each.key for each in group.parameters if each.provisional],
        "version": stored.version if stored else 0,
    }
