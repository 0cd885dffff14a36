from itertools import product

import pytest

from assets.catalogue import COMPONENTS, DEFECTS
from planning.methods.pricing import TREATMENTS, treatment_for

LEVELS = (2, 3, 4)
FOR_CONCRETE = {"epoxy_injection", "shotcrete", "repair_mortar", "patch_bars", "cut_out_corrosion"}
FOR_STEEL = {"recoat", "weld_crack", "patch_plate"}


def offered(component, defects=DEFECTS):
    found = (treatment_for(component, *case) for case in product(defects, LEVELS))
    return {each.key for each in found if each}


def test_treatments_name_only_what_the_catalogue_has():
    for each in TREATMENTS.values():
        assert each.components <= COMPONENTS.keys()
        assert {DEFECTS[defect].measure for defect in each.defects} == {each.measure}


def test_no_treatment_is_hidden_by_an_earlier_one():
    assert set().union(*map(offered, COMPONENTS)) == TREATMENTS.keys()


@pytest.mark.parametrize(
    "component",
    [
        *("sheet_pile", "tie_rod", "wale", "cell", "arc", "chain", "buoy", "bollard", "crane_rail"),
        *("fender", "bearing", "expansion_joint", "surfacing", "approach_embankment"),
        *("armour", "mound", "backfill", "seabed", "waterway", "lighting"),
    ],
)
def test_what_is_not_concrete_is_never_treated_as_concrete(component):
    assert not offered(component) & FOR_CONCRETE


@pytest.mark.parametrize("component", ["beam", "slab", "deck", "coping", "abutment", "surfacing"])
def test_what_is_not_steel_is_never_treated_as_steel(component):
    assert not offered(component) & FOR_STEEL


@pytest.mark.parametrize(
    "component", ["girder", "cross_beam", "pile", "pier", "railing", "pontoon"]
)
def test_a_crack_or_rust_does_not_say_what_a_member_is_made_of(component):
    assert offered(component, ["crack", "corrosion"]) == {"mend_crack", "treat_corrosion"}


@pytest.mark.parametrize(
    ("component", "defect", "level", "treatment"),
    [
        ("beam", "crack", 2, "epoxy_injection"),
        ("deck", "crack", 3, "epoxy_injection"),
        ("girder", "spall", 3, "repair_mortar"),
        ("girder", "spall", 4, "shotcrete"),
        ("surfacing", "crack", 3, "seal_paving"),
        ("bearing", "cracked", 4, "replace_bearing"),
        ("pier_foundation", "scour", 4, "protect_foundation"),
        ("seabed", "siltation", 2, "dredge"),
    ],
)
def test_usual_treatments(component, defect, level, treatment):
    assert treatment_for(component, defect, level).key == treatment


@pytest.mark.parametrize("defect", ["tilt", "settlement", "displacement", "other"])
def test_a_pier_that_moves_is_left_to_an_engineer(defect):
    assert offered("pier", [defect]) | offered("pier_foundation", [defect]) == set()
