"""A change of weights, templates or criteria. The wharf's weights add up to 18."""

import pytest
from django.core.exceptions import ValidationError

from core import jobs, parameters
from core.access import OPERATOR
from core.models import Change, Job
from inspections import results
from inspections.models import Finding, Inspection
from inspections.services import conditions
from tests.helpers import exported, load, refusal, survey


def change(group, **values):
    parameters.save(OPERATOR, parameters.groups[group], values)


def work():
    for job in Job.objects.filter(status="queued"):
        jobs.run(job.pk)


def index():
    return float(exported("conditions")[0]["index"])


@pytest.fixture
def spalled(wharf):
    survey("2020-01-01", "periodic", "B01,apron,,spall,4,1m2", "B02,apron,,spall,4,1m2")
    return wharf


def test_new_weights_recompute_in_a_job_and_leave_the_approved_result(spalled, manager, browse):
    change("weights-harbour", apron=4)
    assert index() == pytest.approx(100 * 16 / 18)
    assert "being recomputed" in browse(manager).get(spalled.get_absolute_url()).text

    work()
    assert index() == pytest.approx(100 * 16 / 20)
    assert "being recomputed" not in browse(manager).get(spalled.get_absolute_url()).text
    result = results.result_of(Inspection.objects.get())
    assert result.index == pytest.approx(100 * 16 / 18)
    assert {"type": "apron", "weight": 2}.items() <= next(
        each for each in result.units[0]["workings"]["types"] if each["type"] == "apron"
    ).items()


def test_a_result_is_the_asset_as_of_that_inspection(spalled):
    survey("2022-01-01", "periodic")
    survey("2010-01-01", "routine", "B01,beam,B1,crack,2,")
    found = [results.result_of(each) for each in Inspection.objects.order_by("date")]
    assert [(each.grade, each.index and round(each.index, 2)) for each in found] == [
        *(("2", None), ("4", 88.89), ("1", 100))
    ]


def test_scores_and_urgencies(wharf):
    survey("2020-01-01", "periodic", "B01,apron,,spall,3,", "B02,apron,,spall,3,")
    change("scheme-harbour", score_3=10, urgency_3="three_years")
    work()
    assert index() == pytest.approx((16 * 100 + 2 * 10) / 18)
    assert {(row["urgency"], row["due"]) for row in exported("repairs")} == {
        ("three_years", "2023-01-01")
    }
    assert set(Inspection.objects.get().result.urgencies.values()) == {"one_year"}


def test_a_template_that_drops_a_component_keeps_its_findings(spalled):
    change("template-wharf-pier", apron=None, fender=None, ladder=2)
    work()
    assert index() == pytest.approx(100 * 16 / 18)  # ladders weigh what fenders did
    survey("2021-01-01", "routine", "B01,apron,,,1,")
    assert len(exported("repairs")) == 1


def test_a_template_decides_what_a_unit_can_have(wharf):
    load("units", "site,asset,unit,structure_type\nKEL,W1,B01,pier")
    content = "site,asset,unit,component,grade\nKEL,W1,B01,catwalk,2"
    assert "cannot have" in refusal("findings", content, date="2020-01-01", inspection="routine")[0]
    change("template-wharf-pier", catwalk=0)
    load("findings", content, date="2020-01-01", inspection="routine")
    assert Finding.objects.get().component.type == "catwalk"


def test_new_criteria_suggest_and_word_anew_and_leave_earlier_findings(wharf, manager, api):
    content = "site,asset,unit,component,defect,grade,crack_width_mm\nKEL,W1,B01,apron,crack,2,2"
    load("findings", content, date="2020-01-01", inspection="routine")
    change("criteria-crack", narrow_mm=1)
    load("findings", content, date="2021-01-01", inspection="routine")
    assert [finding.suggested_grade for finding in Finding.objects.all()] == ["2", "3"]
    crack = api(manager).get("/api/v1/schemes/harbour/").json()["guidance"]["criteria"]["crack"]
    assert crack["wording"]["2"].startswith("Up to 1 mm")
    assert not Job.objects.exists()


@pytest.mark.parametrize(
    ("group", "values"),
    [
        *(("weights-bridge", {"deck": w}) for w in (0, -1, "nan", "inf", None, "x", True, [1])),
        ("weights-bridge", {"dekc": 1}),
        ("scheme-harbour", {"score_3": 70}),
        ("scheme-harbour", {"urgency_2": "emergency"}),
        ("scheme-deru", {"lower_band": 80}),
        ("scheme-mlit", {"class_pile": "IV"}),
        ("criteria-crack", {"narrow_mm": 6}),
        ("criteria-crack", {"wording_2_en": "Up to {width}"}),
        ("template-wharf-pier", {"apron": 2}),
        ("template-wharf-pier", {"beam": 1.5}),
    ],
)
def test_impossible_settings_are_refused(db, group, values):
    with pytest.raises(ValidationError):
        change(group, **values)
    assert parameters.groups[group].values() == parameters.groups[group].shipped()


def test_the_page_saves_logs_restores_and_tells_a_second_editor(spalled, admin_user, browse):
    pages, address = browse(admin_user), "/settings/weights-harbour/"
    seen = parameters.groups["weights-harbour"].shipped() | {"seen_version": 0}
    answer = pages.post(address, seen | {"apron": 4})
    assert answer.url == f"/inspections/recomputations/{Job.objects.get().pk}/"
    assert Change.objects.first().after["values"] == {"apron": 4}

    second = pages.post(address, seen | {"beam": 7.25})
    assert "Someone else changed" in second.text
    assert 'value="7.25"' in second.text
    assert parameters.groups["weights-harbour"].values()["beam"] == 3

    pages.post(address, {"seen_version": 1, "restore": ""})
    assert parameters.groups["weights-harbour"].values()["apron"] == 2


def test_by_the_api(db, admin_user, api):
    client, address = api(admin_user), "/api/v1/settings/scheme-deru/"
    answer = client.patch(address, {"values": {"exponent": 2}, "version": 0}).json()
    assert (answer["values"]["exponent"], answer["defaults"]["exponent"]) == (2, 1)
    assert client.patch(address, {"values": {"exponent": 3}, "version": 0}).status_code == 409


def test_every_group_accepts_its_own_defaults(db):
    for group in parameters.groups.values():
        parameters.save(OPERATOR, group, group.shipped())
    assert not Change.objects.exists()


@pytest.mark.parametrize("meanwhile", ["approval", "settings"])
def test_a_recomputation_never_undoes_what_happened_while_it_computed(
    spalled, monkeypatch, meanwhile
):
    gather = conditions.gather

    def gather_then_interfere(asset_ids):
        found = gather(asset_ids)
        monkeypatch.setattr(conditions, "gather", gather)
        with parameters.pinned():  # as another process would
            if meanwhile == "approval":
                survey("2022-01-01", "periodic")
            else:
                change("weights-harbour", apron=4)
                conditions.refresh([spalled.pk])
        return found

    monkeypatch.setattr(conditions, "gather", gather_then_interfere)
    conditions.refresh_all()
    assert index() == pytest.approx(100 if meanwhile == "approval" else 80)
