import html
import re
from datetime import UTC, date, datetime

import pytest
from django.apps import apps
from django.utils import timezone, translation

from core import changes, log_words, parameters
from core.access import OPERATOR
from core.models import Change, Grant, Logged, Setting, Site, User
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.services import assignments
from planning.budgets.models import Plan
from seismic.events.parameters import GROUP
from seismic.ground.models import Borehole
from seismic.wharves.models import Analysis, Section
from tests.events.files import cwa, report
from tests.events.steps import arrive, bridges
from tests.helpers import load, survey

EMPTY, UNKNOWN = "(empty)", '<span class="muted">unknown</span>'


def test_an_empty_text_or_day_is_empty_and_a_missing_fact_is_unknown(wharf, manager, browse):
    wharf.name, wharf.notes, wharf.retired_on = "", "Dredged", date(2020, 1, 1)
    wharf.year_built, wharf.importance = 1980, "A"
    changes.save(OPERATOR, wharf)
    page = browse(manager).get("/changes/").text
    assert f"<del>西1號</del> {EMPTY}" in page
    assert f"<del>{EMPTY}</del> Dredged" in page
    assert f"<del>{EMPTY}</del> 2020-01-01" in page
    assert f"<del>{UNKNOWN}</del> 1980" in page
    assert f"<dt>Importance</dt><dd><del>{UNKNOWN}</del>" in page
    assert Change.objects.latest("pk").before["notes"] == ""


def latest(client):
    """The words of the newest line."""
    row = client.get("/changes/").text.partition("<tbody>")[2].partition("</tr>")[0]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", row)).split())


def edit(record, **values):
    before = changes.snapshot(record) if record.pk else None
    for name, value in values.items():
        setattr(record, name, value)
    record.save()
    changes.line(OPERATOR, record, before).save()
    return record


@pytest.fixture
def borehole(site):
    layer = {"top_m": 0.0, "bottom_m": 3.5, "unit_weight": 18.0}
    return edit(Borehole(site=site, code="BH-1", layers=[layer]))


def test_a_relation_shows_by_name_when_set_or_cleared(wharf, borehole, manager, browse):
    pages = browse(manager)
    section = edit(Section(unit=wharf.units.first(), values={}, borehole=borehole))
    assert latest(pages).endswith("Fields Borehole KEL BH-1")
    edit(section, borehole=None)
    assert latest(pages).endswith("Borehole KEL BH-1 (none)")
    edit(section, borehole=borehole)
    assert latest(pages).endswith("Borehole (none) KEL BH-1")


def test_a_deleted_record_keeps_its_name(wharf, borehole, manager, browse):
    edit(edit(Section(unit=wharf.units.first(), values={}, borehole=borehole)), borehole=None)
    changes.delete(OPERATOR, borehole)
    assert "<del>KEL BH-1</del> (none)" in browse(manager).get("/changes/").text


def test_a_site_is_named_only_to_those_who_see_it(site, manager, user, admin_user, browse):
    moved = user("viewer", Site.objects.create(code="TXG", name="臺中港"), "lin")
    edit(Grant.objects.get(user=moved), site=site)
    assert latest(browse(admin_user)).endswith("Site TXG 臺中港 KEL 基隆港")
    assert latest(browse(manager)).endswith("Site (deleted, or of another site) KEL 基隆港")


def test_more_relations_cost_no_more_queries(wharf, user, browse, django_assert_max_num_queries):
    pages = browse(user("manager"))
    for n in range(25):
        edit(
            Assignment(
                asset=wharf,
                kind="routine",
                due_on=date(2099, 1, 1),
                inspector=user("inspector", name=f"i{n}"),
            )
        )
    with django_assert_max_num_queries(15):
        assert "<dd>i24</dd>" in pages.get("/changes/").text


def test_structures_are_worded(wharf, borehole, manager, browse):
    pages = browse(manager)
    assert "Layers › 1 From depth (m): 0, To depth (m): 3.5, Unit weight (kN/m³): 18" in latest(
        pages
    )
    edit(borehole, layers=[borehole.layers[0] | {"bottom_m": 4.0}])
    assert latest(pages).endswith("Layers › 1 › To depth (m) 3.5 4")
    edit(wharf.units.first(), counts={"beam": 7})
    assert re.search(r"Members counted › [A-Z][\w ]+ \(default\) 7$", latest(pages))


def test_a_plans_keys_are_worded(site, wharf, admin_user, browse):
    plan = edit(Plan(name="2030", currency="TWD", caps=["9.00"], discount_pct=2, inflation_pct=0))
    assert "Types of work Repair, Retrofit, Own project" in latest(browse(admin_user))
    edit(
        plan,
        site_caps={str(site.pk): ["5.00"]},
        decisions={f"repair:{wharf.pk}:one_year": {"pin": 2031}},
    )
    said = latest(browse(admin_user))
    assert "Caps by site › KEL 基隆港 (no cap) 5.00" in said
    assert "Repair · KEL-W1 西1號 · Within 1 year (none) Pin to a year: 2031" in said


def test_no_internal_value_is_shown(wharf, manager, browse):
    survey("2020-01-01", "routine", "B01,fender,,fallen,4,1個", approve=False)
    assignments.assign(
        manager, [Assignment(asset=wharf, kind="routine", due_on=timezone.localdate())]
    )
    page = browse(manager).get("/changes/").text.partition("<tbody>")[2].partition("</table>")[0]
    assert not re.findall(r"\[\]|\{\}|&#x27;|[0-9a-f]{8}-[0-9a-f]{4}", page)


def test_a_reference_shows_unless_a_machine_made_it(db):
    def shown(reference):
        return [
            *changes.differences(
                Change(record="inspections.finding:1", after={"reference": reference})
            )
        ]

    assert shown("F-12")
    assert not shown("b27e5514-b47b-4703-9469-f159d8741195")


def test_a_setting_is_told_by_its_labels(admin_user, browse):
    parameters.save(admin_user, GROUP, {"threshold_g": 0.1})
    parameters.save(admin_user, GROUP, {"threshold_g": 0.08})
    said = latest(browse(admin_user))
    assert f"Changed {GROUP.label} Setting" in said
    assert said.endswith("for sites with none of their own (g) 0.1 (default)")
    assert Setting.objects.get().values == {}


def test_a_blank_interval_is_the_default(site, manager, browse):
    edit(edit(Intervals(site=site, asset_kind="wharf")), routine_months=3)
    assert latest(browse(manager)).endswith("(default) 3")


def test_an_administrator_is_called_so(manager, admin_user, browse):
    edit(manager, is_superuser=True, is_staff=True)
    assert latest(browse(admin_user)).endswith("Fields Administrator No Yes")


def test_a_choice_that_is_a_number_has_its_label(wharf):
    line = Change(record="wharves.analysis:1", before={"grade": 1}, after={"grade": 2})
    labels = dict(Analysis._meta.get_field("grade").choices)
    assert [each[1:] for each in changes.differences(line)] == [(labels[1], labels[2])]


def test_a_title_is_in_the_readers_language(site, admin_user, browse):
    edit(Grant(user=User.objects.create_user("Manager"), site=site, role="manager"))
    with translation.override("zh-hant"):
        role = Grant.objects.get().get_role_display()
    assert f"Manager KEL {role}" in latest(browse(admin_user, "zh-hant"))


@pytest.mark.parametrize("model", [m for m in apps.get_models() if issubclass(m, Logged | User)])
def test_every_field_that_shows_has_a_chinese_label(model):
    names = changes.snapshot(model(pk=None)) if model is not User else {"is_superuser", "email"}
    line = Change(record=f"{model._meta.label_lower}:1", after=dict.fromkeys(names, "1"))
    with translation.override("zh-hant"):
        labels = [str(each[0]) for each in log_words.differences(line, lambda *_record: "")]
    assert not [label for label in labels if re.fullmatch("[a-z ]+", label)]


def test_what_an_earthquake_assigns_is_credited_to_it(manager, browse):
    bridges("AT,121,24,C")
    arrive(cwa(report()))
    rows = browse(manager).get("/changes/").text.split("<tr>")
    [assigned] = [row for row in rows if '<div class="help">Assignment' in row]
    assert "the response to an earthquake" in assigned
    assert "a command or a job" in rows[-1]  # the load of the bridge


@pytest.fixture
def found(site, api, admin_user):
    def ask(**filters):
        answer = api(admin_user).get("/api/v1/changes/", filters).json()
        return {each["label"] for each in answer["results"]}

    return ask


@pytest.mark.parametrize(
    "typed", ["西14", "Ｗ１４", "w 14", "W014", "台肥", "Wharves 2024.CSV", "Ｗharves"]
)
def test_the_search_is_as_lenient_as_the_registers(found, typed):
    load("assets", "site,code,name,kind\nKEL,W14,臺肥,wharf", name="wharves 2024.csv")
    load("assets", "site,code,kind\nKEL,E2,wharf")
    assert found(q=typed) == {"KEL-W14 臺肥"}


def test_an_asset_finds_its_parts_and_a_part_only_itself(wharf, found):
    assert found(q="西1") == {"KEL-W1 西1號", "KEL-W1-B01", "KEL-W1-B02"}
    assert found(q="KEL-W1 西1號") == found(q="西1")
    assert found(q="kel-w1-b02") == {"KEL-W1-B02"}


def test_a_user_is_found_in_any_case(site, user, found):
    site.name = "Keelung"
    changes.save(user("manager", name="Wang"), site)
    assert found(username="ｗang") == found(q="WANG") == {"KEL Keelung"}
    assert not found(username="Wan")


def test_a_title_is_found_as_it_is_shown(admin_user, found):
    parameters.save(admin_user, GROUP, {"threshold_g": 0.1})
    assert found(q=str(GROUP.label)) == {GROUP.key}


def test_the_days_are_local_and_both_included(found, manager, browse):
    for day, hour, minute in ((1, 15, 59), (1, 16, 0), (2, 15, 59), (2, 16, 0)):  # Taipei is UTC+8
        at = datetime(2024, 4, day, hour, minute, tzinfo=UTC)
        Change.objects.create(at=at, label=f"{day} {hour}")
    assert found(date_from="2024-04-02", date_to="2024-04-02") == {"1 16", "2 15"}
    assert len(found(date_from="0001-01-01", date_to="9999-12-31")) == 4
    assert '<input type="date" name="date_to"' in browse(manager).get("/changes/").text


def test_the_alerts_search_is_as_lenient(wharf, manager, api):
    survey("2020-01-01", "routine", "B01,fender,,fallen,4,1個", approve=False)
    counts = [
        api(manager).get("/api/v1/alerts/", {"q": q}).json()["count"] for q in ("Ｗ１", "W01", "E2")
    ]
    assert counts == [1, 1, 0]
