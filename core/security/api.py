from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core import services
from core.api.base import ReadRoutes, StrictSerializer
from core.models import Token
from core.security import throttle
from core.security.models import Failure


class TokenSerializer(serializers.ModelSerializer):
    username = serializers.CharField(source="user.username")

    class Meta:
        model = Token
        fields = ["id", "username", "name", "created_at"]


class TokenRoutes(mixins.DestroyModelMixin, ReadRoutes):
    """Your tokens, or everyone's for an administrator. DELETE revokes one.

    None is made here, or a leaked token could outlive its revocation.
    """

    queryset = Token.objects.select_related("user")
    serializer_class = TokenSerializer

    def perform_destroy(self, instance: Token) -> None:
        services.revoke_token(self.request.user, instance)


class LockSerializer(serializers.Serializer):
    way = serializers.ChoiceField(Failure.Way.choices)
    username = serializers.CharField(help_text="Blank where the lock is on every user.")
    address = serializers.CharField(help_text="Blank where the lock is on every address.")
    until = serializers.DateTimeField()


class UnlockSerializer(StrictSerializer):
    username = serializers.CharField(default="", allow_blank=True)
    address = serializers.CharField(
        default="", allow_blank=True, help_text="Read where no user is named."
    )


class LockRoutes(viewsets.ViewSet):
    """Who must wait after too many failed sign-ins. For administrators."""

    @extend_schema(responses=LockSerializer(many=True))
    def list(self, request: Request) -> Response:
        return Response(LockSerializer(throttle.locks(request.user), many=True).data)

    @extend_schema(request=UnlockSerializer, responses={204: None})
    @action(["post"], detail=False)
    def unlock(self, request: Request) -> Response:
        asked = UnlockSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        throttle.unlock(request.user, **asked.validated_data)
        return Response(status=status.HTTP_204_NO_CONTENT)


router = SimpleRouter()
router.register("tokens", TokenRoutes)
router.register("locks", LockRoutes, basename="lock")
