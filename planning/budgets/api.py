from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import fields, mixins, status
from rest_framework.decorators import action
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require_somewhere
from core.api.base import WriteRoutes, name_choices
from core.api.files import AnyAccept
from core.errors import Conflict
from planning.budgets import filters, following, queries, serializers, snapshot
from planning.budgets.choices import Account, Decision, Doubt, Reason, Standing, Status, Work
from planning.budgets.comparing import Comparison
from planning.budgets.exports import formats
from planning.budgets.models import Plan, Project
from planning.budgets.services import decisions, ordering, plans, projects
from planning.budgets.summary import Summary

_ROW_FILTERS = [
    OpenApiParameter("funded", bool),
    OpenApiParameter("year", int),
    *map(OpenApiParameter, ("q", "site", "work", "urgency", "reason", "account", "key")),
]


def _step(request: Any = None, code: int = status.HTTP_200_OK) -> Any:
    return extend_schema(request=request, responses={code: serializers.PlanSerializer})


def _listing(serializer: Any, parameters: Any = ()) -> Any:
    return extend_schema(parameters=parameters, responses=serializer(many=True), filters=False)


class ProjectRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """The planner's own candidates for a budget."""

    queryset = queries.PROJECTS
    serializer_class = serializers.ProjectSerializer
    filterset_class = filters.ProjectFilters
    save_record = projects.save

    def perform_destroy(self, instance: Project) -> None:
        projects.remove(self.request.user, instance)


class PlanRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """Budget plans. Making one, or changing its terms, queues a solve: poll until `job` is done."""

    queryset = queries.PLANS
    serializer_class = serializers.PlanSerializer
    filterset_class = filters.PlanFilters

    def filter_queryset(self, queryset: Any) -> Any:
        """Under one plan, `site` and `q` choose among its rows."""
        return queryset if self.detail else super().filter_queryset(queryset)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_somewhere(request.user, Action.PLAN)
        return super().create(request, *args, **kwargs)

    def perform_create(self, serializer: Any) -> None:
        facts = plans.usual_rates() | serializer.validated_data
        sites, _version = facts.pop("sites", ()), facts.pop("version", None)
        made = plans.create(self.request.user, Plan(**facts), list(dict.fromkeys(sites)))
        serializer.instance = self._afresh(made)

    def perform_update(self, serializer: Any) -> None:
        plan, facts = serializer.instance, serializer.validated_data
        plans.require_all(self.request.user, Action.PLAN, plan.sites.all())
        sites = {*plan.sites.all()}
        if {*facts.get("sites", sites)} != sites or facts.get(
            "reference", plan.reference
        ) != plan.reference:
            raise ValidationError(_("A plan keeps its sites and its reference."))
        changed = plans.change(self.request.user, plan, facts, facts.get("version"))
        serializer.instance = self._afresh(changed)

    def perform_destroy(self, instance: Plan) -> None:
        plans.remove(self.request.user, instance)

    @_step(serializers.PlanDecisionSerializer)
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        """Pin, exclude, tie or spread candidates. It counts from the next `solve`."""
        plan, sent = self._plan(Action.PLAN), self._sent(serializers.PlanDecisionSerializer)
        return self._answer(decisions.decide(request.user, plan, **sent))

    @_step(code=status.HTTP_202_ACCEPTED)
    @action(["post"], detail=True)
    def solve(self, request: Request, pk: str) -> Response:
        return self._answer(plans.solve(request.user, self.get_object()), status.HTTP_202_ACCEPTED)

    @_step(serializers.PlanSavingSerializer)
    @action(["post"], detail=True)
    def save(self, request: Request, pk: str) -> Response:
        """Fix the draft with its result, for good."""
        plan, sent = self._plan(Action.PLAN), self._sent(serializers.PlanSavingSerializer)
        return self._answer(plans.save(request.user, plan, **sent))

    @_step()
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        return self._answer(plans.approve(request.user, self.get_object()))

    @_step()
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take back an approval."""
        return self._answer(plans.withdraw(request.user, self.get_object()))

    @_step(serializers.PlanCopyingSerializer, status.HTTP_201_CREATED)
    @action(["post"], detail=True)
    def copy(self, request: Request, pk: str) -> Response:
        """A new draft with the same terms and decisions."""
        plan, sent = self._plan(Action.PLAN), self._sent(serializers.PlanCopyingSerializer)
        return self._answer(plans.copy(request.user, plan, **sent), status.HTTP_201_CREATED)

    @extend_schema(
        request=serializers.PlanOrderingSerializer, responses=serializers.PlanOrderedSerializer
    )
    @action(["post"], detail=True)
    def order(self, request: Request, pk: str) -> Response:
        """Make work orders of what starts in one year. `made` has their ids."""
        plan, sent = self._plan(Action.ORDER_WORK), self._sent(serializers.PlanOrderingSerializer)
        done = ordering.order(request.user, plan, **sent)
        return Response(serializers.PlanOrderedSerializer(done).data)

    @_listing(serializers.PlanCandidateSerializer, _ROW_FILTERS)
    @action(detail=True)
    def candidates(self, request: Request, pk: str) -> Response:
        """The funded by year, then the unfunded with their reasons."""
        return self._rows(snapshot.candidates, serializers.PlanCandidateSerializer)

    @_listing(serializers.PlanLineSerializer, _ROW_FILTERS)
    @action(detail=True)
    def lines(self, request: Request, pk: str) -> Response:
        return self._rows(snapshot.lines, serializers.PlanLineSerializer)

    @_listing(serializers.PlanMoveSerializer, [OpenApiParameter("other", int, "path")])
    @action(detail=True, url_path=r"compare/(?P<other>[0-9]+)")
    def compare(self, request: Request, pk: str, other: str) -> Response:
        """The candidates that another plan starts in another year, or not at all."""
        plan, theirs = self.get_object(), get_object_or_404(self.get_queryset(), pk=other)
        for each in (plan, theirs):
            _solved(each)
        return self._page(Comparison(plan, theirs).moves, serializers.PlanMoveSerializer)

    @_listing(serializers.PlanProgressSerializer)
    @action(detail=True, pagination_class=None)
    def progress(self, request: Request, pk: str) -> Response:
        """Planned, ordered and actual cost, by year. Empty for a draft."""
        plan = self.get_object()
        years = [] if plan.is_draft else following.progress(plan)
        return Response(serializers.PlanProgressSerializer(years, many=True).data)

    @_listing(serializers.PlacementSerializer)
    @action(detail=True, url_path="work-orders")
    def orders(self, request: Request, pk: str) -> Response:
        return self._page(self.get_object().placements.all(), serializers.PlacementSerializer)

    @extend_schema(
        parameters=[
            OpenApiParameter("file_format", location="path", enum=list(formats.CONTENT_TYPES)),
            OpenApiParameter("calendar", enum=["roc"]),
        ],
        responses={(200, media): OpenApiTypes.BINARY for media in formats.CONTENT_TYPES.values()},
    )
    @action(
        detail=True,
        url_path="export/(?P<file_format>csv|xlsx|pdf)",
        content_negotiation_class=AnyAccept,
    )
    def export(self, request: Request, pk: str, file_format: str) -> HttpResponse:
        """The same file as `caisson plan --out` writes."""
        _solved(plan := self._plan(Action.EXPORT))
        roc = request.query_params.get("calendar") == "roc"
        return formats.download(plan, file_format, roc=roc, in_words=False)

    def _plan(self, needed: Action) -> Plan:
        plan = self.get_object()
        plans.require_all(self.request.user, needed, plan.sites.all())
        return plan

    def _sent(self, serializer: Any) -> dict[str, Any]:
        sent = serializer(data=self.request.data)
        sent.is_valid(raise_exception=True)
        return sent.validated_data

    def _afresh(self, plan: Plan) -> Plan:
        return queries.PLANS.get(pk=plan.pk)

    def _answer(self, plan: Plan, code: int = status.HTTP_200_OK) -> Response:
        return Response(self.get_serializer(self._afresh(plan)).data, code)

    def _rows(self, read: Any, serializer: Any) -> Response:
        plan, asked = self.get_object(), self.request.query_params
        form = filters.RowFilters(asked, _solved(plan))
        if not form.is_valid():
            raise ValidationError(dict(form.errors.as_data()))
        rows = form.narrow(read(plan))
        if asked.get("funded"):
            funded = fields.BooleanField().run_validation(asked["funded"])
            rows = rows.where((rows.columns["year"] > 0) == funded)
        return self._page(rows, serializer)

    def _page(self, rows: Any, serializer: Any) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)


def _solved(plan: Plan) -> Summary:
    if (summary := queries.summary_of(plan)) is None:
        raise Conflict(_("This plan has no result yet."))
    return summary


name_choices(
    PlanStatus=Status,
    PlanStanding=Standing,
    PlanWork=Work,
    BudgetAccount=Account,
    UnfundedReason=Reason,
    BenefitDoubt=Doubt,
    PlanDecision=Decision,
)
router = SimpleRouter()
router.register("plans", PlanRoutes)
router.register("projects", ProjectRoutes)
