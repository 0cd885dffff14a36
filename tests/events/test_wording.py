import re

import pytest
from django.core import mail

from core.access import OPERATOR
from core.figures import beside
from inspections.alerts import sending
from inspections.alerts.models import Alert
from inspections.alerts.services import raise_alerts
from seismic import columnar
from seismic.events import alerts
from seismic.events.models import Event, Ranking
from tests.events.files import cwa, report, station
from tests.events.steps import arrive, bridges


@pytest.mark.parametrize(
    ("pga", "threshold", "text"),
    [
        (0.0796, 0.08, "0.0796"),
        (0.079996, 0.08, "0.079996"),
        (0.08, 0.08, "0.080"),
        (0.0824, 0.0823, "0.0824"),
        (0.1364, 0.08, "0.136"),
        (None, 0.08, ""),
    ],
)
def test_a_pga_stays_on_its_side_of_the_threshold(pga, threshold, text):
    assert beside(pga, threshold) == text


def test_no_page_rounds_a_pga_up_to_the_threshold(manager, browse):
    bridges("AT,121,24,C")
    arrive(cwa(report(stations=[station("Near", 121, 24, 78)])))  # 78 / 980.665 = 0.0795 g
    ranking = Ranking.objects.get()
    columns = columnar.unpack(ranking.columns)
    columns["pga"] = columns["pga"] * 0 + 0.0796
    ranking.peak_pga, ranking.columns = 0.0796, columnar.pack(columns)
    ranking.save()
    pages, address = browse(manager), Event.objects.get().get_absolute_url()
    page = pages.get(address).text
    assert (page.count(">0.0796<"), page.count(">0.0795<"), page.count(">0.080<")) == (2, 1, 0)
    assert "PGA 0.0796 g" in pages.get(f"{address}map.json").text
    assert (
        "PGA: 0.0796 g. Threshold: 0.08 g."
        in alerts.assigned(ranking.response, ranking, []).details
    )


def test_an_alert_is_whole_and_in_the_readers_language(route, manager, browse, api):
    arrive(cwa(report()))
    alert = Alert.objects.get()
    chinese, english = alert.details.split("\n")
    for address in ("/alerts/", alert.get_absolute_url(), "/changes/"):
        for language, own, other in (("en", english, chinese), ("zh-hant", chinese, english)):
            page = browse(manager, language).get(address).text
            assert own in page
            assert other[:10] not in page
    assert "KEL · KEL" not in browse(manager).get("/alerts/").text
    assert api(manager).get(f"/api/v1/alerts/{alert.pk}/").json()["details"] == alert.details


def test_an_email_says_it_once_in_each_language(route, manager, settings):
    settings.SENDS_EMAIL, manager.email = True, "manager@port.example"
    manager.save()
    arrive(cwa(report()))
    sending.send_due()
    assert [
        mail.outbox[0].body.count(each) for each in Alert.objects.get().details.split("\n")
    ] == [1, 1]


def test_a_feeds_alert_has_one_headline_and_one_site(site, manager, browse):
    raise_alerts(OPERATOR, [alerts.feed_down(site, "feed.example", lambda: "No\nanswer")])
    table = browse(manager).get("/alerts/").text.partition("<tbody>")[2].partition("</table>")[0]
    assert "<td>Feed is down · KEL · feed.example" in table
    assert not re.search("[一-鿿]", table)
    assert "<td>自動接收中斷 · KEL · " in browse(manager, "zh-hant").get("/alerts/").text


def test_an_inspectors_two_lines_are_both_kept():
    assert Alert(kind="emergency", details="一\ntwo").notes == "一\ntwo"
