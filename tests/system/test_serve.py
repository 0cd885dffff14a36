"""`caisson serve` with a real worker and beat."""

import os
import signal
from urllib.parse import urlsplit

import pytest

from tests.installation import Installation, is_running, own_database
from tests.servers import free_port, postgres_server, redis_server, wait_for

QUAKE = {"fault": "meishan"}


def ready(installation):
    """Give an installation a bridge and an administrator. Return the administrator's token."""
    installation.env["CAISSON_JOB_LOST_AFTER_S"] = "6"
    (installation.folder / "a.csv").write_text("site,code,kind,lon,lat\nF,B1,bridge,120.5,23.6")
    installation.run("load", "assets", "a.csv")
    installation.run("createsuperuser", "--noinput", "--username", "chief", "--email", "")
    return installation.run("token", "chief").stdout.strip()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL], ids=str)
def test_stopping_the_server_stops_the_worker_and_beat(installation, stop):
    with installation.serving() as server:
        children = server.children()
        assert children.keys() == {"worker", "beat"}
        assert "createsuperuser" in server.log.read_text()
        server.process.send_signal(stop)
        assert server.process.wait() == (-stop if stop == signal.SIGKILL else 0)
        wait_for(lambda: not any(map(is_running, children.values())), "the children to exit")


def test_a_port_in_use_is_a_message(installation):
    with installation.serving() as server:
        second = installation.run("serve", "--port", urlsplit(server.address).port, check=False)
    assert (second.returncode, "Try another --port" in second.stderr) == (1, True)


def test_a_killed_worker_is_replaced_and_beat_requeues_lost_jobs(installation):
    token = ready(installation)
    # One whose message never arrived, and one whose worker died with it.
    lose_two_jobs = (
        "from django.db import transaction; transaction.set_autocommit(False)\n"
        "from core import jobs; from core.models import *; from core.access import OPERATOR\n"
        "quake = {'magnitude': 7, 'depth_km': 10, 'trace': [[120.5, 23.6]]}\n"
        "made = [jobs.create(OPERATOR, 'scenario', quake, Site.objects.all()) for _ in 'ab']\n"
        "Job.objects.filter(pk=made[1].pk).update(status='running', attempts=1)\n"
        "transaction.commit()"
    )
    with installation.serving() as server:
        os.kill(server.children()["worker"], signal.SIGKILL)
        installation.python(lose_two_jobs)  # only now, or that worker might have begun one
        states = [server.finished(job, token) for job in (1, 2)]
        assert [(s["status"], s["attempts"]) for s in states] == [("done", 1), ("done", 2)]
        assert server.api("scenarios/2/", token)["summary"]["assessed"] == 1


def test_on_postgresql_a_job_queued_while_redis_is_down_is_done_once_it_is_up(tmp_path, needs):
    needs("initdb"), needs("redis-server")
    port = free_port()
    with postgres_server() as postgres, own_database(postgres) as database:
        parts = {"DATABASE_URL": database, "REDIS_URL": f"redis://127.0.0.1:{port}/0"}
        installation = Installation(tmp_path, **parts)
        token = ready(installation)
        with installation.serving() as server:
            job = server.api("scenarios/", token, QUAKE)
            assert job["status"] == "queued"
            with redis_server(port):
                assert server.finished(job["id"], token)["status"] == "done"
    assert not (tmp_path / "home" / "caisson.sqlite3").exists()
