"""The methods' names for things, in the reader's language."""

from collections.abc import Iterable, Mapping

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.tables.cells import Label

#: Each check, with what it compares.
CHECKS: Mapping[str, tuple[Label, str]] = {
    "sliding": (_("Sliding"), "μ·V / H"),
    "overturning": (_("Overturning"), "Mv / Mh"),
    "joint_sliding": (_("Sliding at a joint"), "μ·V / H"),
    "joint_overturning": (_("Overturning at a joint"), "Mv / Mh"),
    "embedment": (_("Embedment"), ""),
    "clay_base": (_("Heave of the clay"), "4c / (w + Σγ'h + γw·hw)"),
    "bending": (_("Bending of the sheet piles"), "σa / (M/Z)"),
    "tie": (_("Tension in the tie"), "σa / (T/A); Ta / T"),
    "wale": (_("Bending of the wale"), "σa / (M/Z)"),
    "moored_tie": (_("Tension in the tie, ship moored"), "T = (Ap·s + Pb/4)·sec ψ"),
    "moored_wale": (_("Bending of the wale, ship moored"), "σa / (M/Z)"),
    "anchor_plate": (_("Anchor plate"), "Ep / (Ap + Ea)"),
    "anchor_distance": (_("Distance of the anchor"), "L / Σh·cot ζ"),
    "shear": (_("Shear of the cell"), "Mr / Md"),
    "hoop_tension": (_("Hoop tension"), "Ta / T"),
    "axial": (_("Axial load of the piles"), "A·fy / P"),
    "pile_embedment": (_("Embedment of the piles"), "D / (3/β)"),
    "yield": (_("Yield of the piles"), "Py / V"),
    "capacity": (_("Lateral capacity"), "√(2μa − 1)·Py / V"),
    "working_stress": (_("Working stress of the piles"), "1 / (σc/σca + σb/σba)"),
}

FIGURES: Mapping[str, tuple[Label, str]] = {
    "kv": (_("Vertical coefficient"), "kv"),
    "width_m": (_("Equivalent width"), "B (m)"),
    "fill_height_m": (_("Equivalent height"), "H0 (m)"),
    "interlock_height_m": (_("Height for the interlocks"), "Hs (m)"),
    "weight_kn": (_("Weight in air"), "W (kN/m)"),
    "buoyancy_kn": (_("Buoyancy"), "U (kN/m)"),
    "earth_vertical_kn": (_("Vertical earth thrust"), "Pv (kN/m)"),
    "vertical_kn": (_("Vertical force"), "V = W − U + Pv (kN/m)"),
    "inertia_kn": (_("Inertia"), "kh·W (kN/m)"),
    "earth_kn": (_("Horizontal earth thrust"), "Ph (kN/m)"),
    "residual_water_kn": (_("Residual water"), "Prw (kN/m)"),
    "dynamic_water_kn": (_("Dynamic water"), "Pdw = 7/12·kh·γw·Hw² (kN/m)"),
    "bollard_kn": (_("Bollard pull"), "(kN/m)"),
    "horizontal_kn": (_("Horizontal force"), "H (kN/m)"),
    "embedment_m": (_("Embedment"), "D (m)"),
    "embedment_needed_m": (_("Embedment needed"), "(m)"),
    "tie_reaction_kn": (_("Reaction at the tie"), "Ap (kN/m)"),
    "moment_knm": (_("Largest moment"), "M (kN·m/m)"),
    "moment_level_m": (_("Level of that moment"), "(m)"),
    "tie_kn": (_("Tension in the tie"), "T = Ap·s·sec ψ (kN)"),
    "wale_moment_knm": (_("Moment in the wale"), "T·s/10 (kN·m)"),
    "active_wedge_m": (_("Width of the active wedge"), "Σh·cot ζa (m)"),
    "plate_passive_kn": (_("Passive thrust on the plate"), "Ep (kN/m)"),
    "plate_active_kn": (_("Active thrust on the plate"), "Ea (kN/m)"),
    "plate_deduction_kn": (_("Lost where the wedges cross"), "ΔEp (kN/m)"),
    "plate_horizontal_knm": (_("Moment along the plate"), "T·s/12 (kN·m)"),
    "plate_vertical_knm": (_("Moment up the plate"), "T·hp/8s (kN·m/m)"),
    "stiffness_kn_m": (_("Stiffness"), "K = Σ12EI/l³ (kN/m)"),
    "period_s": (_("Natural period"), "T = 2π√(W/gK) (s)"),
    "shear_kn": (_("Base shear"), "V = Sa·W (kN)"),
    "ultimate_kn": (_("Ultimate load"), "Pu = Σ2Mp/l (kN)"),
    "yield_kn": (_("Yield load"), "Py = 0.82·Pu (kN)"),
    "capacity_kn": (_("Lateral capacity"), "√(2μa − 1)·Py (kN)"),
    "ductility": (_("Ductility demand"), "μ"),
    "allowable_ductility": (_("Allowable ductility"), "μa"),
}

METHODS: Mapping[str, Label] = {
    "static": _("Pseudo-static"),
    "regression": _("Regression"),
    "block": _("Sliding block"),
    "pushover": _("Plastic hinges"),
    "unstable": _("Fails unshaken"),
    "analysis": _("Engineer's analysis"),
}

MEMBERS: Mapping[str, Label] = {
    "splash": _("Splash zone"),
    "tidal": _("Tidal zone"),
    "submerged": _("Submerged zone"),
    "pile": _("Piles"),
    "tie": _("Tie rods"),
    "wale": pgettext_lazy("of a sheet-pile wall", "Wale"),
}

#: What may govern, besides the checks.
_OTHERS: Mapping[str, Label] = {
    "ductility": _("Ductility demand"),
    "liquefaction": _("Liquefaction"),
    "analysis": METHODS["analysis"],
}

_GAPS: Mapping[str, Label] = {
    "section": _("There is no cross-section."),
    "importance": _("The importance class is not given, so no grade is required yet."),
    "site_coefficients": _("A level's site coefficients, or the site class, are not given."),
    "liquefaction": _("Liquefaction is not checked: there is no borehole."),
    "incomplete_log": _("The borehole cannot rule out liquefaction in all of the top 20 m."),
    "fill_not_logged": _("The borehole begins below the water in the fill, which may liquefy."),
    "liquefied_foundation": _("The ground under it liquefies, and may spread or stop bearing."),
    "movement": _("How far it moves is unknown. On liquefied soil that takes earthquake records."),
    "few_records": _("The sliding block needs at least three earthquake records."),
    "strain": _("A member is past its limit, and the method cannot tell how far it yields."),
    "rotation": _("It overturns or shears before the peak, and its tilt is not evaluated."),
    "equilibrium": _("A layer of soil has no equilibrium, so its pressure is uncertain."),
    "fixity": _("The piles are too short to be fixed in the ground, as the method takes them."),
    "corrosion": _("Corrosion is unknown: there is neither a thickness nor a year built."),
    "scour": _("The seabed lies below the base, and bearing is not checked."),
    "exposed_piles": _(
        "The seabed lies below a pile's tip, or below where the front piles are fixed."
    ),
    "weaker_analysis": _("An analysis found this grade in weaker shaking, so it may be worse."),
    "datum": _("The soundings are on another datum than the section, and are not used."),
}

#: What the method never checks.
OUTSIDE: Mapping[str, Label] = {
    "bearing": _("Bearing of the foundation"),
    "circular_slip": _("Circular slip"),
    "tilt": _("Seaward tilt"),
    "apron": _("Settlement, step and tilt of the apron"),
    "buried_bending": _("Bending of the wall below the seabed"),
    "plate_bending": _("Strength of the anchor plate itself"),
    "cell_joints": _("Joints between cells and arcs"),
    "pile_shear": _("That the piles yield in bending before they fail in shear"),
    "pile_bearing": _("Bearing and pull-out of the piles"),
    "deck": _("The deck and its joints with the piles"),
    "torsion": _("Torsion, and any raked or concrete piles"),
    "slope": _("Movement of the slope and its revetment"),
    "deck_step": _("Step and tilt of the deck"),
}


def name_of(check: str) -> Label:
    return CHECKS[check][0] if check in CHECKS else _OTHERS.get(check) or OUTSIDE.get(check, check)


def members(names: Iterable[str]) -> str:
    return " · ".join(str(MEMBERS[name]) for name in names)


def gap(name: str) -> str:
    if name in _GAPS:
        return str(_GAPS[name])
    return _("Not checked, for want of its inputs: %(check)s.") % {"check": name_of(name)}
