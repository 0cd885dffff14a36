"""Checked wharves in a loss run, in the priority list, and after an earthquake."""

from math import log

import pytest
from scipy.special import ndtr

from core.access import OPERATOR
from planning.retrofits import queries as priorities
from seismic import services
from seismic.earthquakes import earthquake
from tests.events.files import cwa, report
from tests.events.steps import arrive, assigned
from tests.helpers import load
from tests.seismic.registers import rows
from tests.wharves.sections import store, work

REGISTER = """site,code,kind,structure_type,lon,lat,ground,replacement_cost,design_coefficient
KEL,SOUND,wharf,pier,121.2,24,firm,1000,
KEL,THIN,wharf,pier,121.2,24,firm,1000,
KEL,WALL,wharf,gravity,121.2,24,firm,1000,
KEL,ROUGH,breakwater,upright,121.2,24,firm,1000,0.15
KEL,BARE,wharf,gravity,121.2,24,firm,1000,
"""
NEARBY = earthquake(magnitude=7.1, depth=20, at=[[121, 24]])


@pytest.fixture(autouse=True)
def port(site):
    load("assets", REGISTER)
    load("units", "site,asset,unit\nKEL,SOUND,B01\nKEL,THIN,B01\nKEL,WALL,B01")
    for asset, section in (("SOUND", "pier"), ("THIN", "pier"), ("WALL", "gravity")):
        store(section, asset)
    readings = "site,asset,unit,measured_mm\nKEL,SOUND,B01,12\nKEL,THIN,B01,9"
    load("thickness", readings, date="2020-01-01")
    work()


def test_a_scenario_takes_each_structures_own_curves():
    """The wall's medians are where d/H = −7 + 10.9/Fs passes each limit, from a kt of 0.1836."""
    found = rows(services.run_scenario(OPERATOR, NEARBY))
    medians = 0.1836, (3 * 0.1836 * 12 / 10.9) ** 3, (3 * 0.1836 * 17 / 10.9) ** 3
    reached = [ndtr(log(float(found["WALL"]["pga"]) / each) / 0.5) for each in medians]
    loss = 1000 * (0.1 * reached[0] + 0.3 * reached[1] + 0.4 * reached[2])
    assert float(found["WALL"]["loss"]) == pytest.approx(loss, rel=0.01)
    assert float(found["THIN"]["loss"]) > float(found["SOUND"]["loss"])
    assert [found[code]["curves"] for code in ("WALL", "ROUGH")] == ["section", "coefficient"]
    bare = found["BARE"]
    assert (bare["status"], bare["loss"], bare["pga"]) == ("not_assessed", "", found["WALL"]["pga"])


def test_strengthening_lowers_the_annual_loss_of_a_wharf_that_fails_and_of_no_other():
    found = rows(services.run_annual(OPERATOR))
    sound, thin = (
        [float(found[code][name]) for name in ("annual_loss", "annual_loss_retrofitted")]
        for code in ("SOUND", "THIN")
    )
    assert sound[0] == sound[1] < thin[0] > thin[1]


def test_the_wharf_that_fails_leads_the_priority_list(site):
    first, *others = priorities.ranking([site])
    assert (first.asset.code, first.candidate.level) == ("THIN", "at_once")
    assert "it is grade IV, where III is required" in first.reasons[0]
    soon = {each.asset.code for each in others if each.candidate.level == "soon"}
    assert soon == {"SOUND", "WALL"}  # one will corrode, and the other is only screened


def test_after_an_earthquake_the_corroded_pier_is_inspected_before_the_sound_one():
    arrive(cwa(report()))
    order = assigned()
    assert sorted(order) == ["BARE", "ROUGH", "SOUND", "THIN", "WALL"]
    assert order.index("THIN") < order.index("SOUND")
