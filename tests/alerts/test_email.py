import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from email import message_from_bytes, policy
from threading import Barrier

import pytest
from aiosmtpd.controller import Controller
from celery import current_app
from django.db import connection
from django.db.models import F
from django.utils import timezone

from core import parameters
from core.access import OPERATOR
from core.models import Site, User
from inspections.alerts import sending, services
from inspections.alerts.models import Alert, Delivery
from inspections.alerts.parameters import GROUP
from tests.helpers import load
from tests.servers import wait_for

HOST = "127.0.0.1"


class MailServer:
    """A real SMTP server on a port of its own."""

    def __init__(self):
        self.received, self.refuses, self.hangs_up = [], set(), False
        with socket.create_server((HOST, 0)) as free:
            self.port = free.getsockname()[1]

    async def handle_EHLO(self, server, session, envelope, hostname, responses):
        if self.hangs_up:
            server.transport.close()
        session.host_name = hostname
        return responses

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address in self.refuses:
            return "550 No such mailbox"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def addressees(self):
        return sorted(message["To"] for message in self.received)


@pytest.fixture
def server():
    server = MailServer()
    running = Controller(server, HOST, server.port, ready_timeout=60)
    running.start()
    yield server
    running.stop()


@pytest.fixture
def woken(monkeypatch):
    """The names of the tasks that were handed to the broker."""
    names = []
    monkeypatch.setattr(current_app, "send_task", lambda name, **options: names.append(name))
    return names


@pytest.fixture
def post(server, settings, manager, woken):
    """Email is set up, and the manager has an address."""
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://caisson.example"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = HOST, server.port
    with_address(manager)
    return server


def with_address(user):
    user.email = f"{user.username.lower()}@port.example"
    user.save()
    return user


def after(**span):
    """Sends what is due once that much time has passed."""
    Delivery.objects.update(due_at=F("due_at") - timedelta(**span))
    sending.send_due()


def states(client):
    listed = client.get(f"/api/v1/alerts/{Alert.objects.get().pk}/recipients/").json()
    return {each["user"]: each["email"] for each in listed}


def test_the_worker_is_woken_after_the_commit_and_the_request_sends_nothing(
    post, submit, woken, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        submit()
        assert woken == []
    assert (woken, post.received) == (["alerts.send_due"], [])


def test_a_dead_broker_loses_nothing(post, submit, monkeypatch, django_capture_on_commit_callbacks):
    def dead(name, **options):
        raise ConnectionError

    monkeypatch.setattr(current_app, "send_task", dead)
    with django_capture_on_commit_callbacks(execute=True):
        submit()
    sending.send_due()
    assert len(post.received) == 1


def test_the_message_has_both_languages_and_keeps_text_as_text(post, submit, wharf):
    Site.objects.update(synthetic=True)
    submit({"notes": "<b>A & B</b>"})
    Alert.objects.update(subject="W1\r\nBcc: x@port.example")
    sending.send_due()
    [message] = post.received
    assert "Emergency finding [Synthetic]: W1 Bcc:" in message["Subject"]
    assert (message["Bcc"], message.get_content_type()) == (None, "text/plain")
    link = f"https://caisson.example/alerts/{Alert.objects.get().pk}/"
    for words in ("防舷材", "Fender", "KEL-W1-B01", "<b>A & B</b>", link):
        assert words in message.get_content()


def test_reminders_come_until_it_is_acknowledged(post, submit, manager):
    parameters.save(OPERATOR, GROUP, {"remind_after_minutes": 120})
    submit()
    sending.send_due()
    after(minutes=100)
    assert len(post.received) == 1
    after(minutes=21)
    assert ["Reminder" in message["Subject"] for message in post.received] == [False, True]
    services.acknowledge(manager, Alert.objects.get())
    after(days=1)
    assert len(post.received) == 2


def test_a_new_alert_goes_at_once_and_the_reminders_fall_into_step(post, submit):
    submit()
    sending.send_due()
    after(minutes=30)
    submit(date="2020-01-02")
    sending.send_due()
    after(minutes=40)
    assert ["Reminder" in message["Subject"] for message in post.received] == [False, False]
    after(minutes=21)
    assert len(post.received) == 3


def test_a_hundred_inspections_make_one_email(post, site):
    load("assets", "site,code,kind\n" + "\n".join(f"KEL,W{n},wharf" for n in range(100)))
    rows = "\n".join(f"W{n},B01,fender,fallen,4" for n in range(100))
    options = {"site": "KEL", "date": "2020-01-01", "inspection": "routine", "create": True}
    load("findings", f"asset,unit,component,defect,grade\n{rows}", **options)
    sending.send_due()
    sending.send_due()
    [message] = post.received
    assert message["Subject"].endswith("(+99)")
    assert "Further alerts: 80" in message.get_content()


def test_each_manager_is_told_or_the_page_says_why_not(post, submit, user, manager, api, browse):
    post.refuses = {with_address(user("manager", name="bounces")).email}
    late = user("manager", name="late")
    with_address(user("planner"))
    with_address(user("manager", at=Site.objects.create(code="OTHER")))
    submit()
    assert states(api(manager))["manager-KEL"] == "waiting"
    sending.send_due()
    assert states(api(manager)) == {
        "bounces": "failed",
        "late": "no_address",
        "manager-KEL": "sent",
    }
    assert "No such mailbox" in browse(manager).get(Alert.objects.get().get_absolute_url()).text
    with_address(late)
    sending.send_due()
    assert post.addressees() == ["late@port.example", "manager-kel@port.example"]


def test_administrators_stand_in_where_there_is_no_manager(post, submit, manager):
    User.objects.create_superuser("root", "root@port.example")
    manager.grants.all().delete()
    submit()
    sending.send_due()
    assert post.addressees() == ["root@port.example"]


def test_a_failing_mail_server_is_tried_again(post, submit, manager, api):
    post.hangs_up = True
    submit()
    sending.send_due()
    assert states(api(manager)) == {"manager-KEL": "failed"}
    post.hangs_up = False
    after(minutes=1)
    assert (states(api(manager)), len(post.received)) == ({"manager-KEL": "sent"}, 1)


def test_a_lost_workers_claim_runs_out(post, submit, manager):
    submit()
    assert sending._claim(manager, Alert.objects.all()).get().due_at > timezone.now()
    sending.send_due()
    assert post.received == []
    after(minutes=6)
    assert len(post.received) == 1


def test_nothing_is_sent_unless_email_is_set_up(post, submit, manager, settings, api):
    settings.SENDS_EMAIL = False
    submit()
    sending.send_due()
    assert (post.received, states(api(manager))) == ([], {"manager-KEL": "not_set_up"})


def test_of_several_workers_one_sends(transactional_db, post, submit):
    submit(), submit(date="2020-01-02")
    together = Barrier(4)

    def work(_number):
        together.wait()
        try:
            sending.send_due()
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as workers:
        list(workers.map(work, range(4)))
    assert len(post.received) == 1


def test_a_real_worker_sends_what_a_command_loaded(installation, server):
    installation.env["CAISSON_EMAIL_URL"] = f"smtp://{HOST}:{server.port}"
    installation.env["CAISSON_EMAIL_FROM"] = "caisson@port.example"
    patrol = installation.folder / "patrol.csv"
    patrol.write_text("asset,unit,component,defect,grade\nW1,B01,fender,fallen,4")
    with installation.serving():
        installation.python(
            "from core.models import Site, User;"
            "User.objects.create_user('manager', 'manager@port.example')"
            ".grants.create(site=Site.objects.create(code='KEL'), role='manager')"
        )
        options = ("--site", "KEL", "--date", "2020-01-01", "--inspection", "routine", "--create")
        installation.run("load", "findings", patrol, *options)
        [message] = wait_for(lambda: server.received, "the email")
    assert (message["From"], message["To"]) == ("caisson@port.example", "manager@port.example")
    assert "KEL-W1" in message["Subject"]
