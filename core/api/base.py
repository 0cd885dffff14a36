"""Routes read through `visible_to` and write through services, as the pages do."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.settings import spectacular_settings
from rest_framework import mixins, serializers, viewsets

from core.models import Site


def name_choices(**choices: Any) -> None:
    """Name sets of choices in the OpenAPI schema, where fields of one name have different ones."""
    spectacular_settings.ENUM_NAME_OVERRIDES.update(choices)


class ReadRoutes(viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = r"\d+"

    def get_queryset(self) -> QuerySet:
        rows: Any = super().get_queryset()
        return rows.visible_to(self.request.user)


class WriteRoutes(mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadRoutes):
    """Create with POST and change with PATCH."""

    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    save_record: ClassVar[Callable[..., Any]]

    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data.pop("version", None)
        self._save(serializer, serializer.Meta.model())

    def perform_update(self, serializer: Any) -> None:
        self._save(serializer, serializer.instance)

    def _save(self, serializer: Any, record: Any) -> None:
        for name, value in serializer.validated_data.items():
            setattr(record, name, value)
        serializer.instance = type(self).save_record(self.request.user, record)


class StrictSerializer(serializers.Serializer):
    # Refuses a field that it does not know: a misspelt quantity must not be dropped. This is no
    # docstring, as every subclass would show it in the schema.

    def to_internal_value(self, data: Any) -> Any:
        known = {*self.fields, "csrfmiddlewaretoken"}
        if isinstance(data, Mapping) and (unknown := data.keys() - known):
            cause = [_("There is no such field.")]
            raise serializers.ValidationError(dict.fromkeys(sorted(unknown), cause))
        return super().to_internal_value(data)


class RecordSerializer(StrictSerializer, serializers.ModelSerializer):
    version = serializers.IntegerField(
        required=False,
        help_text="Send back the version you read, and a change made since then gives 409.",
    )

    def get_validators(self) -> list[Any]:
        return []  # uniqueness is the services' to check


class VisibleRelation(serializers.PrimaryKeyRelatedField):
    """An id that must be of the user's own sites."""

    def get_queryset(self) -> QuerySet:
        rows: Any = super().get_queryset()
        return rows.visible_to(self.context["request"].user)


class SiteCode(serializers.SlugRelatedField):
    default_error_messages = {"does_not_exist": _("There is no site “{value}” that you can see.")}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(slug_field="code", queryset=Site.objects.all(), **kwargs)

    def get_queryset(self) -> QuerySet:
        return Site.objects.visible_to(self.context["request"].user)
