from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.models import Asset
from core.access import Action, require_somewhere
from core.models import Upload
from core.tables.cells import Label
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from inspections.models import Defect
from planning.orders import drift, forms, queries, tables
from planning.orders.choices import LIVE, Stage, Status
from planning.orders.filters import OrderFilters
from planning.orders.models import OrderLine, OrderPhoto, WorkOrder
from planning.orders.services import guards, lines, orders, photos, workflow


class OrderList(ListPage):
    filterset_class = OrderFilters
    template_name = "orders/order_list.html"

    def rows(self) -> Any:
        return queries.estimated_orders()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        totals = queries.totals(self.get_queryset())
        return super().get_context_data(totals=totals, note=tables.TOTALS, **kwargs)


def order_detail(request: HttpRequest, pk: int) -> HttpResponse:
    order = visible_or_404(request, queries.estimated_orders(), pk)
    here, listed = allowed_here(request, order.site_id), _with_drift(order)
    context = {
        "order": order,
        "asset": order.asset,
        "lines": listed,
        "drifted": sum(found is not None for _line, found in listed),
        "galleries": list(_galleries(request, order)),
        "editing": order.is_live and here["order_work"],
        "here": here,
    }
    return render(request, "orders/order_detail.html", context)


def _galleries(request: HttpRequest, order: WorkOrder) -> Iterator[tuple[Stage, list, list]]:
    """For each stage: the photos that the user cannot remove, and those that they can."""
    own = list(order.photos.select_related("uploaded_by"))
    for stage in Stage:
        kept: list[Upload] = [*queries.finding_photos(order)] if stage == Stage.BEFORE else []
        removable: list[Upload] = []
        for photo in (each for each in own if each.stage == stage):
            (removable if photos.may_remove(request.user, photo) else kept).append(photo)
        yield stage, kept, removable


def _with_drift(order: WorkOrder) -> list[tuple[OrderLine, drift.Drift | None]]:
    return [(line, drift.of(line)) for line in queries.lines_of(order)]


def order_ticked(request: HttpRequest) -> HttpResponse:
    require_somewhere(request.user, Action.ORDER_WORK)
    form = forms.TickedForm(request.POST)
    ids = set(form.cleaned_data["defect"]) if form.is_valid() else set()
    defects = Defect.objects.visible_to(request.user).filter(pk__in=ids).select_related("asset")
    if len(defects) < len(ids):
        raise Http404
    if not ids:
        messages.error(request, _("Tick the defects that the work is for."))
        return redirect(_back(request))

    placed = orders.order_defects(request.user, list(defects))
    for told, text in (
        (placed.made, _("Ordered: %(codes)s.")),
        (placed.earlier, _("Already ordered: %(codes)s.")),
    ):
        if told:
            messages.success(request, text % {"codes": ", ".join(order.code for order in told)})
    for cause in placed.skipped:
        messages.warning(request, cause)
    match [*placed.made, *placed.earlier]:
        case []:
            return redirect(_back(request))
        case [only]:
            return redirect(only)
        case _:
            return redirect("orders:orders")


def _back(request: HttpRequest) -> str:
    address = request.POST.get("back", "")
    ours = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return address if ours else reverse("planning:repairs")


class OrderPage(FormPage):
    """A form about one order. It opens only while the order has one of `statuses`."""

    template_name = "orders/form.html"
    button: Label = _("Save")
    explanation: Label = ""
    statuses: ClassVar[tuple[Status, ...]] = tuple(Status)

    def find_order(self) -> WorkOrder:
        return visible_or_404(self.request, queries.ORDERS, self.kwargs["pk"], Action.ORDER_WORK)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.order = self.find_order()  # first, so that no form is read for one who may not send it
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        try:
            guards.require_status(self.order, self.statuses)
        except ValidationError as error:
            messages.error(request, error.message)
            return redirect(self.order)
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        parent = self.order if self.order.pk else self.order.asset
        return super().get_context_data(order=self.order, parent=parent, **kwargs)


class OrderEdit(OrderPage):
    form_class = forms.OrderForm
    title = _("Work order")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.order}

    def save(self, form: forms.OrderForm) -> WorkOrder:
        return orders.save(self.request.user, form.record())


class OrderNew(OrderEdit):
    title = _("New work order")
    explanation = _("Add its lines next. A line may be for a defect, or for other work.")

    def find_order(self) -> WorkOrder:
        assets = Asset.objects.select_related("site")
        asset = visible_or_404(self.request, assets, self.kwargs["asset"], Action.ORDER_WORK)
        site = asset.site
        return WorkOrder(asset=asset, site=site, currency=site.currency, price_year=site.price_year)


class LineAdd(OrderPage):
    form_class = forms.LineForm
    title = _("Add a line")
    statuses = LIVE

    @cached_property
    def line(self) -> OrderLine:
        return OrderLine(order=self.order)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.line}

    def save(self, form: forms.LineForm) -> OrderLine:
        return lines.save(self.request.user, form.record())


class LineEdit(LineAdd):
    title = _("Change a line")
    template_name = "orders/line_form.html"

    @cached_property
    def line(self) -> OrderLine:
        return visible_or_404(self.request, queries.LINES, self.kwargs["pk"], Action.ORDER_WORK)

    def find_order(self) -> WorkOrder:
        return self.line.order

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(line=self.line, drift=drift.of(self.line), **kwargs)


@require_POST
def remove_line(request: HttpRequest, pk: int) -> HttpResponse:
    line = visible_or_404(request, queries.LINES, pk)
    try:
        lines.remove(request.user, line)
        messages.success(request, _("The line is removed."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(line.order)


class Step(OrderPage):
    step: ClassVar[Callable[..., WorkOrder]]
    done: Label

    def get_initial(self) -> dict[str, Any]:
        return {"version": self.order.version}

    def save(self, form: forms.StepForm) -> WorkOrder:
        facts = dict(form.cleaned_data)
        self.order.version = facts.pop("version")
        return type(self).step(self.request.user, self.order, **facts)

    def done_message(self) -> str:
        return str(self.done)


class Start(Step):
    form_class = forms.StartForm
    step, statuses = workflow.start, (Status.PLANNED,)
    title = button = _("Start the work")
    done = _("The work is in progress.")


class Complete(Step):
    form_class = forms.CompletionForm
    template_name = "orders/complete.html"
    step, statuses = workflow.complete, LIVE
    title = button = _("Complete the work")
    explanation = _(
        "This closes the defects from the day of completion, and updates the condition. What an "
        "inspection saw again after that day stays open, as a new defect. The actual cost and "
        "photos can be added later."
    )
    done = _("Completed. The condition and the repair list are up to date.")

    def get_initial(self) -> dict[str, Any]:
        order = self.order
        return super().get_initial() | {
            "started_on": order.started_on,
            "actual_cost": order.actual_cost,
            "actual_price_year": order.actual_price_year or order.site.price_year,
        }

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.fields["actual_cost"].help_text = self.order.currency
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(lines=_with_drift(self.order), **kwargs)


class Reopen(Step):
    form_class = forms.ReasonForm
    step, statuses = workflow.reopen, (Status.COMPLETED,)
    title = button = _("Reopen the order")
    explanation = _(
        "For a completion that was a mistake. Its defects open again, and the condition goes "
        "back. The costs and photos are kept."
    )
    done = _("Reopened. The condition and the repair list are up to date.")


class Cancel(Step):
    form_class = forms.ReasonForm
    step, statuses = workflow.cancel, LIVE
    title = button = _("Cancel the order")
    explanation = _("This is final. Its defects stay open, and can be ordered again.")
    done = _("The work order is cancelled.")


class PhotoAdd(OrderPage):
    form_class = forms.PhotoForm
    title = _("Add photos")

    def find_order(self) -> WorkOrder:
        order = visible_or_404(self.request, queries.ORDERS, self.kwargs["pk"])
        photos.require_photographer(self.request.user, order)
        return order

    def get_initial(self) -> dict[str, Any]:
        return {"stage": Stage.BEFORE if self.order.status == Status.PLANNED else Stage.AFTER}

    def save(self, form: forms.PhotoForm) -> WorkOrder:
        photos.add(self.request.user, self.order, **form.cleaned_data)
        return self.order


@require_POST
def remove_photo(request: HttpRequest, pk: int) -> HttpResponse:
    photo = visible_or_404(request, OrderPhoto.objects.select_related("order__site"), pk)
    photos.remove(request.user, photo)
    messages.success(request, _("The photo is removed."))
    return redirect(photo.order)
