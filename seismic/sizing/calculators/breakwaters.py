from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from seismic.ground import wording
from seismic.sizing.calculators.base import Answer, Calculator, Requirement, number, optional, step
from seismic.sizing.methods import breakwaters

_KN_PER_TONNE = 9.80665
_CONCRETE, _SEA_WATER = 22.6, 10.1  # kN/m³
_WAVE = _("Significant wave height H (m)")

wording.register(
    {
        "slope_off_table": _(
            "For this unit on a head, the table covers cot α from %(low)s to %(high)s only. Give "
            "a Kd from tests."
        ),
        "armour_floats": _("The armour must be heavier than the water."),
    }
)


class Armour(Calculator):
    title = _("Armour weight")
    formula = "W = γr·H³ / (Kd·(γr/γw − 1)³·cot α)"
    source = _(
        "Hudson's formula: harbour structure design standard (2004 draft), part 7, equation 3-3.2 "
        "and table 3-3.1, for two random layers."
    )

    armour_unit = forms.ChoiceField(
        label=_("Armour unit"),
        choices=[
            ("tetrapod", _("Tetrapod")),
            ("tribar", _("Tribar")),
            ("dolos", _("Dolos")),
            ("hexapod", _("Hexapod")),
            ("angular_stone", _("Angular stone")),
            ("rounded_stone", _("Rounded stone")),
        ],
    )
    placed_on = forms.ChoiceField(
        label=_("Part of the breakwater"),
        choices=[
            ("trunk", pgettext_lazy("of a breakwater", "Trunk")),
            ("head", pgettext_lazy("of a breakwater", "Head")),
        ],
    )
    waves = forms.ChoiceField(
        label=_("Waves"), choices=[("breaking", _("Breaking")), ("non_breaking", _("Not breaking"))]
    )
    wave_height_m = number(_WAVE, 0.1, 25)
    cot_slope = number(_("Slope, cot α"), 1, 6, help_text=_("1.5 for a slope of 1:1.5."))
    unit_weight = number(_("Unit weight γr (kN/m³)"), 12, 45, initial=_CONCRETE)
    water_unit_weight = number(_("Of the water, γw (kN/m³)"), 9.5, 11, initial=_SEA_WATER)
    kd = optional(_("Kd of the trunk, from tests"), 0.5, 50, help_text=_("If blank, the table's."))
    existing_weight_kn = optional(
        _("Weight of one unit (kN)"), 0.01, 5000, help_text=_("1 t weighs 9.81 kN.")
    )

    def work_out(self, given: dict[str, Any]) -> Answer:
        answer, unit, breaking = Answer(), given["armour_unit"], given["waves"] == "breaking"
        kd = given["kd"] or breakwaters.trunk_kd(unit, breaking=breaking)
        weight = self._hudson(answer, given, kd, "W")
        if given["kd"]:
            answer.notes.append(_("Kd is as you gave it, not from the table."))
        if given["placed_on"] == "head":
            weight = self._on_the_head(answer, given, weight)
        answer.requirements = [
            Requirement(
                "weight_kn", _("Weight of one unit"), weight, "kN", given["existing_weight_kn"]
            )
        ]
        answer.steps.append(step("{} kN = {} t", weight, weight / _KN_PER_TONNE))
        under = _(
            "Underlayer: %(low).1f to %(high).1f kN in a sloping breakwater (W/15 to W/10), "
            "%(least).1f kN in a composite one (W/20). Lighter units are allowed deeper than "
            "%(depth).1f m (1.5H)."
        )
        sizes = {"low": weight / 15, "high": weight / 10, "least": weight / 20}
        answer.notes.append(under % {**sizes, "depth": 1.5 * given["wave_height_m"]})
        return answer

    def _on_the_head(self, answer: Answer, given: dict[str, Any], trunk_kn: float) -> float:
        least = breakwaters.HEAD_OVER_TRUNK * trunk_kn
        answer.steps.append(step("{} × W = {} kN", breakwaters.HEAD_OVER_TRUNK, least))
        if given["kd"]:
            return least
        unit, slope = given["armour_unit"], given["cot_slope"]
        with wording.refusing("cot_slope"):
            kd = breakwaters.head_kd(unit, slope, breaking=given["waves"] == "breaking")
        if slope not in (breakwaters.head_slopes(unit) or [slope]):
            answer.notes.append(_("The head's Kd is interpolated between the table's slopes."))
        answer.notes.append(
            _("A head takes the larger of 1.5 times the trunk's W, and W′ by the head's own Kd.")
        )
        return max(least, self._hudson(answer, given, kd, "W′"))

    @staticmethod
    def _hudson(answer: Answer, given: dict[str, Any], kd: float, symbol: str) -> float:
        wave, slope = given["wave_height_m"], given["cot_slope"]
        solid, water = given["unit_weight"], given["water_unit_weight"]
        weight = breakwaters.armour_weight_kn(wave, kd, slope, solid, water)
        working = symbol + " = {} × {}³ / ({} × ({}/{} − 1)³ × {}) = {} kN"
        answer.steps += [
            step("Kd = {}", kd),
            step(working, solid, wave, kd, solid, water, slope, weight),
        ]
        return weight


class Crest(Calculator):
    title = _("Crest height")
    formula = _("crest ≥ HWL + c·H")
    source = _("Harbour structure design standard (2004 draft), part 7, section 3.1.")

    crest_case = forms.ChoiceField(
        label=_("Breakwater"),
        choices=[
            ("ordinary", _("Ordinary (c = 0.6)")),
            ("sloping_top", _("Sloping top (c = 1.0)")),
            ("small_craft", _("Small basin for small craft (c = 1.25)")),
        ],
    )
    high_water_m = number(_("High water level, HWL (m)"), -10, 20)
    wave_height_m = number(_WAVE, 0.1, 25)
    existing_crest_m = optional(
        _("Crest level (m)"), -10, 50, help_text=_("As last levelled, on the datum of HWL.")
    )

    def work_out(self, given: dict[str, Any]) -> Answer:
        water, wave, case = given["high_water_m"], given["wave_height_m"], given["crest_case"]
        level = breakwaters.crest_level_m(water, wave, case)
        return Answer(
            [Requirement("crest_m", _("Crest level"), level, "m", given["existing_crest_m"])],
            [step("{} + {} × {} = {} m", water, breakwaters.FREEBOARDS[case], wave, level)],
        )
