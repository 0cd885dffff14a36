"""Against a mock that each test starts on loopback."""

import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from django.conf import settings as shipped
from django.utils import timezone

from core.models import Site
from inspections.alerts.models import Alert
from inspections.alerts.services import acknowledge
from seismic.events import feeds, tasks
from seismic.events.models import Event, Poll
from tests.events.files import cwa, grid, minutes_ago, report
from tests.events.steps import assigned, work

KEY = "CWA-0000-KEY"


class Answer(BaseHTTPRequestHandler):
    def do_GET(self):
        status, content = self.server.answers[self.path.partition("?")[0]]
        self.send_response(status, f"for {self.path}")  # as a careless server would
        self.end_headers()
        if content is None:  # a byte at a time, for ever
            while not self.server.closing.wait(0.02):
                self.wfile.write(b" ")
        self.wfile.write(content or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def feed(settings, monkeypatch):
    """Call it with each feed's status and content. It polls them all."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadingHTTPServer(("127.0.0.1", 0), Answer)
    server.closing, server.handle_error = threading.Event(), lambda *arguments: None
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

    def poll(*answers, rest=""):
        server.answers = {f"/{n}": answer for n, answer in enumerate(answers)}
        settings.SECRET_EARTHQUAKE_FEEDS = [
            f"http://127.0.0.1:{server.server_port}{path}?Authorization={KEY}{rest}"
            for path in server.answers
        ]
        tasks.poll_feeds()
        work()

    yield poll
    server.closing.set()
    server.shutdown()
    server.server_close()


def test_it_is_off_by_default(site, manager, browse):
    assert shipped.SECRET_EARTHQUAKE_FEEDS == []
    assert "events.poll_feeds" not in str(shipped.CELERY_BEAT_SCHEDULE)
    assert "No feed is set up" in browse(manager).get("/earthquakes/").text


def test_the_first_polls_history_sends_nobody_and_the_next_earthquake_does(route, feed):
    old, new = report(114001, time=minutes_ago(3 * 24 * 60)), report(114002)
    feed((200, cwa(old)))
    assert (Event.objects.count(), assigned()) == (1, [])
    for _poll in range(2):
        feed((200, cwa(new, old)))
    assert (Event.objects.count(), assigned()) == (2, ["AT", "NEAR", "MID"])


def test_a_feed_that_fails_does_not_hold_up_the_next(route, feed):
    feed((500, b""), (200, grid(time=minutes_ago(5))))
    assert len(assigned()) == 3


@pytest.mark.parametrize(
    ("answer", "rest", "cause"),
    [
        ((401, KEY.encode()), "", "HTTP status 401"),
        ((200, f'{{"message": "bad key {KEY}"}}'.encode()), "", "no list at records.Earthquake"),
        ((200, cwa(report())[:-9]), "", "cut off"),
        ((200, b" " * (2**20 + 1)), "", "larger than 1 MB"),
        ((200, None), "", "did not answer within"),
        ((200, b""), "\x7f", "could not be reached (InvalidURL)"),
    ],
    ids=["refused", "no reports", "cut off", "large", "slow", "mistyped"],
)
def test_managers_see_why_it_failed_and_nobody_sees_the_key(
    site, feed, manager, inspector, browse, api, caplog, monkeypatch, answer, rest, cause
):
    monkeypatch.setattr(feeds, "MAX_BYTES", 2**20)
    if answer[1] is None:
        monkeypatch.setattr(feeds, "TIMEOUT_S", 0.2)
    caplog.set_level("DEBUG")
    feed(answer, rest=rest)
    page, sent = browse(manager).get("/earthquakes/"), api(manager).get("/api/v1/earthquake-feeds/")
    assert all(cause in text for text in (page.text, sent.text, caplog.text))
    assert KEY not in f"{page.text} {sent.text} {caplog.text} {list(Poll.objects.values())}"
    assert cause not in browse(manager, "zh-hant").get("/earthquakes/").text
    assert "127.0.0.1" not in browse(inspector).get("/earthquakes/").text


def test_the_status_follows_success_failure_and_silence(site, feed):
    feed((503, b""))
    feed((200, cwa(report(magnitude=3.5), report(114002))))
    [status] = feeds.statuses()
    assert (status.failure, status.is_silent, Event.objects.count()) == ("", False, 1)
    assert "from 4 to 9" in status.skipped
    feed((503, b""))
    Poll.objects.update(tried_at=timezone.now() - timedelta(hours=1))
    [later] = feeds.statuses()
    assert (later.poll.succeeded_at, later.is_silent) == (status.poll.succeeded_at, True)


def test_only_the_web_is_a_feed(site, settings, tmp_path):
    (tmp_path / "a.json").write_bytes(cwa(report()))
    settings.SECRET_EARTHQUAKE_FEEDS = [(tmp_path / "a.json").as_uri()]
    feeds.poll_all()
    assert "must begin with https://" in feeds.statuses()[0].failure
    assert not Event.objects.exists()


def fail(feed, times):
    for _poll in range(times):
        feed((503, b""))


def test_a_feed_that_keeps_failing_alerts_each_site_once(site, feed, manager, browse):
    Site.objects.create(code="TXG")
    fail(feed, 4)
    feed((200, cwa()))
    fail(feed, 4)
    assert not Alert.objects.exists()
    fail(feed, 3)
    assert sorted(Alert.objects.values_list("site__code", flat=True)) == ["KEL", "TXG"]
    alert = Alert.objects.get(site=site)
    assert all(text in alert.details for text in ("HTTP status 503", "go unnoticed", "地震"))
    assert KEY not in str(list(Alert.objects.values()))
    for path in ("/repairs/", alert.get_absolute_url()):
        assert "Feed is down" in browse(manager).get(path).text


def test_the_next_outage_alerts_again_once_the_last_is_acknowledged(site, feed, manager):
    for _outage in range(2):
        fail(feed, 5)
        feed((200, cwa()))
    acknowledge(manager, Alert.objects.get())
    fail(feed, 5)
    assert Alert.objects.unacknowledged().count() == 1


def test_the_first_screen_tells_managers_for_as_long_as_it_is_down(
    route, feed, manager, inspector, browse
):
    def told(user=manager):
        return "An earthquake would go unnoticed" in browse(user).get("/").text

    fail(feed, 4)
    assert not told()
    fail(feed, 1)
    acknowledge(manager, Alert.objects.get())
    assert (told(), told(inspector)) == (True, False)
    feed((200, cwa()))
    assert not told()
    Poll.objects.update(tried_at=timezone.now() - timedelta(hours=1))  # nothing polls any more
    assert told()
