"""A load that approves warns of inspections out of date order, as the approval page does."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.helpers import FINDING_HEADER, load, survey

SPALL, CRACK = "B01,beam,B1,spall,4,1m2", "B01,beam,B2,crack,3,1m"
CLOSED, WAITING = "a later inspection closes at once", "An earlier inspection is not yet approved"


def warned(report, words):
    return [message.cause for message in report.warnings if words in message.cause]


def approved(*rows):
    """Each row is a date, a kind and a finding."""
    content = "\n".join([f"date,inspection,{FINDING_HEADER}", *rows])
    return load("findings", content, site="KEL", asset="W1", approve=True)


@pytest.mark.parametrize("submitted_first", [False, True])
def test_findings_that_a_later_approved_inspection_closes_are_counted(wharf, submitted_first):
    survey("2020-01-03", "periodic", CRACK)
    if submitted_first:
        assert not warned(survey("2020-01-01", "routine", SPALL, CRACK, approve=False), CLOSED)
    [warning] = warned(survey("2020-01-01", "routine", SPALL, CRACK), CLOSED)
    assert "at once: 1, in KEL-W1 2020-01-01." in warning


def test_a_finding_that_the_later_inspection_keeps_open_is_no_cause(wharf):
    survey("2020-01-03", "periodic", CRACK)
    survey("2020-01-04", "routine", "B02,beam,B1,spall,4,1m2")
    assert not warned(survey("2020-01-01", "routine", CRACK), CLOSED)


def test_a_history_in_one_file_is_in_order(wharf):
    survey("2021-01-01", "periodic", CRACK)
    report = approved(f"2020-01-03,periodic,{CRACK}", f"2020-01-01,routine,{SPALL}")
    assert not warned(report, CLOSED)


def test_an_earlier_inspection_that_still_waits_is_named(wharf):
    survey("2020-01-01", "routine", SPALL, approve=False)
    [warning] = warned(survey("2020-01-03", "periodic", CRACK), WAITING)
    assert "KEL-W1 2020-01-01" in warning
    report = approved(f"2020-01-05,periodic,{CRACK}", f"2020-01-01,routine,{SPALL}")
    assert not warned(report, WAITING)


def test_the_check_makes_no_query_for_each_inspection(wharf):
    def reads(year, count):
        rows = (f"{year}-01-{day + 1:02},routine,{SPALL}" for day in range(count))
        with CaptureQueriesContext(connection) as made:
            [warning] = warned(approved(*rows), CLOSED)
        assert f"at once: {count}," in warning
        return sum(each["sql"].startswith("SELECT") for each in made)

    survey("2020-01-03", "periodic", CRACK)
    reads(2017, 1)
    assert reads(2018, 2) == reads(2019, 20)
