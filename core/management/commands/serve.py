import os
import signal
import socket
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection

from core.management.base import CaissonCommand
from core.management.supervisor import supervised
from core.models import User

EVERY_ADDRESS = ("0.0.0.0", "::")


class Command(CaissonCommand):
    help = "Start the web server, a Celery worker and beat. Ctrl-C stops all three."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        from waitress import create_server

        listener = self._listen(host, port)
        name = f"[{host}]" if ":" in host else host
        if host in EVERY_ADDRESS:
            name = "localhost"
            if not os.environ.get("CAISSON_ALLOWED_HOSTS"):  # it cannot know the names it goes by
                settings.ALLOWED_HOSTS.append("*")
        settings.ALLOWED_HOSTS.append(name)
        notes = self.prepare(options)
        connection.close()
        scheme = "https" if settings.BEHIND_HTTPS else "http"  # for the links that pages make
        application = get_internal_wsgi_application()
        server = create_server(application, sockets=[listener], threads=8, url_scheme=scheme)

        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, _interrupt_once)
        with suppress(KeyboardInterrupt), supervised(["worker", "beat"]):
            address = f"http://{name}:{listener.getsockname()[1]}/"
            lines = [f"Caisson is running at {address}", *notes]
            lines += [f"Its data is in {settings.CAISSON_HOME}. Ctrl-C stops it."]
            self.stdout.write("\n".join(lines))
            self.stdout.flush()
            server.run()
        self.say("Stopped.")

    def prepare(self, options: dict[str, Any]) -> list[str]:
        """Do what must come before the first request. Return lines to print under the address."""
        if User.objects.exists():
            return []
        return ["Nobody can sign in yet: run `caisson createsuperuser`."]

    def _listen(self, host: str, port: int) -> socket.socket:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            return socket.create_server((host, port), family=family)
        except (OSError, OverflowError) as error:
            reason = getattr(error, "strerror", error)
            message = f"Cannot listen on {host}:{port}: {reason}. Try another --port."
            raise CommandError(message) from error


def _interrupt_once(_signal: int, _frame: object) -> None:
    # A second Ctrl-C, or make passing on the first, must not cut the shutdown short.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt
