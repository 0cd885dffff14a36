"""The forms of the register."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from assets import forms, services
from assets.choices import ServiceEvent
from assets.models import Asset, Component, StatusChange, Unit
from assets.views.base import ASSETS, COMPONENTS, unit_or_404
from core.access import Action, require_somewhere
from core.models import Site
from core.tables.cells import Label
from core.views.base import FormPage, visible_or_404


class RegisterEdit(FormPage):
    def editable(self, rows: Any, argument: str = "pk") -> Any:
        """The record that the address names, or None where it names none."""
        pk = self.kwargs.get(argument)
        return None if pk is None else visible_or_404(self.request, rows, pk, Action.EDIT_REGISTER)

    def editable_unit(self) -> Unit:
        return unit_or_404(self.request, self.kwargs, Action.EDIT_REGISTER)

    def get_initial(self) -> dict[str, Any]:
        return {} if "pk" in self.kwargs else self.request.GET.dict()


class AssetEdit(RegisterEdit):
    form_class = forms.AssetForm
    template_name = "assets/asset_form.html"
    title = _("Asset")

    def get_form_kwargs(self) -> dict[str, Any]:
        asset = self.editable(ASSETS)
        require_somewhere(self.request.user, Action.EDIT_REGISTER)
        sites = Site.objects.visible_to(self.request.user, Action.EDIT_REGISTER)
        return super().get_form_kwargs() | {"instance": asset, "sites": sites}

    def save(self, form: forms.AssetForm) -> Asset:
        return services.save_asset(self.request.user, form.record())


class UnitEdit(RegisterEdit):
    form_class = forms.UnitForm
    title = _("Unit")

    def unit(self) -> Unit:
        return self.editable_unit()

    def get_form_kwargs(self) -> dict[str, Any]:
        unit = self.unit()
        self.extra_context = {"parent": unit.asset}
        return super().get_form_kwargs() | {"instance": unit}

    def get_initial(self) -> dict[str, Any]:
        return {}

    def save(self, form: forms.UnitForm) -> Unit:
        return services.save_unit(self.request.user, form.record())


class NewUnit(UnitEdit):
    def unit(self) -> Unit:
        return Unit(asset=self.editable(ASSETS, "asset"))


class ComponentEdit(RegisterEdit):
    form_class = forms.ComponentForm
    title = _("Component")

    def get_form_kwargs(self) -> dict[str, Any]:
        component = self.editable(COMPONENTS) or Component(unit=self.editable_unit())
        self.extra_context = {"parent": component.unit}
        return super().get_form_kwargs() | {"instance": component}

    def save(self, form: forms.ComponentForm) -> Component:
        return services.save_component(self.request.user, form.record())


class SetStatus(RegisterEdit):
    form_class: type[forms.ReasonForm] = forms.StatusForm
    template_name = "assets/status_form.html"
    title = _("Operating status")
    explanation: Label = _("It shows wherever the asset does, with your name and your reason.")
    status = ""  # where the form does not ask for it

    def get_form_kwargs(self) -> dict[str, Any]:
        asset = self.editable(ASSETS)
        self.extra_context = {"parent": asset, "asset": asset}
        change = StatusChange(asset=asset, status=self.status)
        return super().get_form_kwargs() | {"instance": change}

    def save(self, form: forms.ReasonForm) -> Asset:
        version = form.cleaned_data["seen_version"]
        return services.change_status(self.request.user, form.instance, version).asset


class Retire(SetStatus):
    form_class = forms.RetirementForm
    title = _("Retire the asset")
    explanation = _(
        "A retired asset leaves the lists, the map, the repairs and the scenarios, and gets no new "
        "work. Its history is kept, and it can be reinstated."
    )
    status = ServiceEvent.RETIRED


class Reinstate(SetStatus):
    form_class = forms.ReasonForm
    title = _("Reinstate the asset")
    explanation = _("It returns with its open defects, and the operating status that it last had.")
    status = ServiceEvent.REINSTATED
