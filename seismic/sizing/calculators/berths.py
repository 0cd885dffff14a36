from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.figures import figure
from core.validators import between
from seismic.ground import wording
from seismic.sizing.calculators.base import Answer, Calculator, Requirement, number, optional, step
from seismic.sizing.methods import berths

_BEAM, _DRAUGHT = _("Beam of the ship (m)"), _("Laden draught (m)")
_ROW = _("The table's row for ships of up to %(tons)s tons.")

wording.register(
    {"ship_off_table": _("The table ends at %(most)s tons, and is not carried beyond that.")}
)


def _require(given: dict[str, Any], names: tuple[str, ...], cause: Any) -> None:
    if missing := [name for name in names if given[name] is None]:
        raise ValidationError(dict.fromkeys(missing, cause))


class Berth(Calculator):
    title = _("Berth for a ship")
    formula = _("length = LOA + beam; depth = 1.1 × laden draught; or the standard berth")
    source = _("Harbour structure design standard (2004 draft), part 8, table 2-1.1, and part 9.")

    ship_type = forms.ChoiceField(
        label=_("Type of ship"),
        required=False,
        choices=[
            ("cargo", _("Cargo ship")),
            ("container", _("Container ship")),
            ("tanker", _("Tanker ship")),
            ("passenger", _("Passenger ship")),
        ],
    )
    tons = optional(_("Tonnage"), 100, 600_000, help_text=_("DWT; for a passenger ship, GT."))
    ship_length_m = optional(
        _("Length overall, LOA (m)"),
        3,
        500,
        help_text=_("A known ship's size wins over the table."),
    )
    beam_m = optional(_BEAM, 1, 90)
    draught_m = optional(_DRAUGHT, 0.3, 30)
    existing_length_m = optional(_("Length of the berth (m)"), 1, 10_000)
    existing_depth_m = optional(_("Depth of the berth (m)"), 0.1, 50)
    existing_apron_m = optional(_("Width of the apron (m)"), 0, 500)

    def work_out(self, given: dict[str, Any]) -> Answer:
        answer = Answer()
        loa, beam, draught = given["ship_length_m"], given["beam_m"], given["draught_m"]
        if loa or beam:
            cause = _("The berth's length needs both the ship's length and its beam.")
            _require(given, ("ship_length_m", "beam_m"), cause)
            length = berths.berth_length_m(loa, beam)
            answer.steps.append(step("{} + {} = {} m", loa, beam, length))
        else:
            length = self._standard(answer, given).length_m
        if draught:
            depth = berths.berth_depth_m(draught)
            answer.steps.append(step("1.1 × {} = {} m", draught, depth))
        else:
            depth = self._standard(answer, given).depth_m
        answer.notes.append(
            _("The apron is 10 m wide below a depth of 4.5 m, 15 m to 7.5 m, and 20 m deeper.")
        )
        apron = berths.apron_width_m(depth)
        answer.requirements = [
            Requirement("length_m", _("Berth length"), length, "m", given["existing_length_m"]),
            Requirement("depth_m", _("Berth depth"), depth, "m", given["existing_depth_m"]),
            Requirement("apron_m", _("Apron width"), apron, "m", given["existing_apron_m"]),
        ]
        return answer

    @staticmethod
    def _standard(answer: Answer, given: dict[str, Any]) -> berths.Berth:
        cause = _("Give the ship's type and tonnage, or its length, beam and draught.")
        _require({**given, "ship_type": given["ship_type"] or None}, ("ship_type", "tons"), cause)
        with wording.refusing("tons"):
            berth = berths.standard_berth(given["ship_type"], given["tons"])
        if (row := _ROW % {"tons": figure(berth.up_to_tons)}) not in answer.steps:
            answer.steps.append(row)
        return berth


class Bollards(Calculator):
    title = _("Bollards")
    formula = _("By the ship's gross tonnage, from the table")
    source = _(
        "Layout: harbour structure design standard (2004 draft), part 8, table 11-2.1. Pulls: "
        "Institute of Transportation, harbour design workshop (2004)."
    )

    gross_tons = number(_("Gross tonnage (GT)"), 10, 600_000)
    existing_storm_kn = optional(_("Capacity of a storm bollard (kN)"), 1, 10_000)
    existing_ordinary_kn = optional(_("Capacity of an ordinary bollard (kN)"), 1, 10_000)
    existing_spacing_m = optional(_("Widest spacing (m)"), 1, 500)
    existing_count = forms.IntegerField(
        label=_("Bollards at the berth"), required=False, validators=between(0, 500)
    )

    def work_out(self, given: dict[str, Any]) -> Answer:
        with wording.refusing("gross_tons"):
            row = berths.bollards(given["gross_tons"])
        wanted = (
            ("storm_kn", _("Pull on a storm bollard"), row.storm_kn, "kN"),
            ("ordinary_kn", _("Pull on an ordinary bollard"), row.ordinary_kn, "kN"),
            ("spacing_m", _("Spacing of the bollards"), row.widest_spacing_m, "m"),
            ("count", _("Bollards at the berth"), row.fewest, ""),
        )
        return Answer(
            [
                Requirement(
                    name, label, value, unit, given[f"existing_{name}"], name == "spacing_m"
                )
                for name, label, value, unit in wanted
            ],
            [_ROW % {"tons": figure(row.up_to_tons)}],
        )


class Fender(Calculator):
    title = _("Fender energy")
    formula = "E = ½·M·V²·Ce·Cm·Cs·Cc"
    source = _(
        "Institute of Transportation, harbour design workshop (2004). The formulas for Cm and Ce "
        "are general practice, and provisional."
    )

    mass_t = number(
        _("Mass of the ship M (t)"), 10, 700_000, help_text=_("Its displacement, not its DWT.")
    )
    speed_m_s = number(_("Berthing speed V (m/s)"), 0.01, 1.5, help_text=_("Usually 0.15 to 0.3."))
    draught_m = optional(_DRAUGHT, 0.3, 30)
    beam_m = optional(_BEAM, 1, 90)
    gyration_m = optional(_("Radius of gyration K (m)"), 0.5, 200)
    contact_m = optional(_("From the centre of mass to the contact, a (m)"), 0, 250)
    cm = optional("Cm", 1, 4, help_text=_("If blank, from the draught and the beam."))
    ce = optional("Ce", 0.1, 1, help_text=_("If blank, from K and a."))
    cs = optional("Cs", 0.5, 1, help_text=_("If blank, 1."))
    cc = optional("Cc", 0.5, 1, help_text=_("If blank, 1."))
    existing_energy_knm = optional(_("Energy that the fender absorbs (kN·m)"), 0.1, 50_000)
    existing_reaction_kn = optional(_("Its reaction (kN)"), 1, 50_000)
    existing_bearable_kn = optional(_("Reaction that the wharf can bear (kN)"), 1, 500_000)

    def work_out(self, given: dict[str, Any]) -> Answer:
        answer, mass, speed = Answer(), given["mass_t"], given["speed_m_s"]
        cm, ce = given["cm"] or self._cm(answer, given), given["ce"] or self._ce(answer, given)
        factors = ce, cm, given["cs"] or 1, given["cc"] or 1
        energy = berths.berthing_energy_knm(mass, speed, *factors)
        working = "E = ½ × {} × {}² × {} × {} × {} × {} = {} kN·m"
        answer.steps.append(step(working, mass, speed, *factors, energy))
        absorbed, bearable = given["existing_energy_knm"], given["existing_bearable_kn"]
        answer.requirements = [
            Requirement("energy_knm", _("Energy to absorb"), energy, "kN·m", absorbed)
        ]
        if reaction := given["existing_reaction_kn"]:
            label = _("Reaction for the wharf to bear")
            answer.requirements.append(Requirement("reaction_kn", label, reaction, "kN", bearable))
        else:
            answer.notes.append(_("Whether the wharf can bear the reaction is not checked."))
        if not berths.USUAL_SPEEDS_M_S[0] <= speed <= berths.USUAL_SPEEDS_M_S[1]:
            answer.notes.append(_("This speed is outside the usual 0.15 to 0.3 m/s."))
        return answer

    @staticmethod
    def _cm(answer: Answer, given: dict[str, Any]) -> float:
        _require(given, ("draught_m", "beam_m"), _("Give the draught and the beam, or Cm."))
        sizes = given["draught_m"], given["beam_m"]
        cm = berths.added_mass_factor(*sizes)
        answer.steps.append(step("Cm = 1 + 2 × {}/{} = {}", *sizes, cm))
        return cm

    @staticmethod
    def _ce(answer: Answer, given: dict[str, Any]) -> float:
        _require(given, ("gyration_m", "contact_m"), _("Give K and a, or Ce."))
        radius, contact = given["gyration_m"], given["contact_m"]
        ce = berths.eccentricity_factor(radius, contact)
        answer.steps.append(step("Ce = {}² / ({}² + {}²) = {}", radius, contact, radius, ce))
        return ce
