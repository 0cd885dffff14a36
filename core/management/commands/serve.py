import os
import signal
import socket
import sys
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.core.servers.basehttp import get_internal_wsgi_application
from django.db import connection

from core import first_start
from core.management.base import CaissonCommand
from core.management.supervisor import supervised

EVERY_ADDRESS = ("0.0.0.0", "::")
MAX_CONNECTIONS = 500  # a browser keeps six open, and waitress would stop at 100


class Command(CaissonCommand):
    help = "Start the web server, a Celery worker and beat. Ctrl-C stops all three."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s")
        parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
        parser.add_argument("--threads", type=int, default=8, help="requests at a time: 8")
        parser.add_argument(
            "--web-only", action="store_true", help="leave the worker and beat to other services"
        )

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if options["threads"] < 1:
            raise CommandError("--threads must be 1 or more.")
        listener = self._listen(host, port)
        name = f"[{host}]" if ":" in host else host
        if host in EVERY_ADDRESS:
            name = "localhost"
            if not os.environ.get("CAISSON_ALLOWED_HOSTS"):  # it cannot know the names it goes by
                settings.ALLOWED_HOSTS.append("*")
        settings.ALLOWED_HOSTS.append(name)
        address = f"http://{name}:{listener.getsockname()[1]}"
        notes = self.prepare(options) + _first_steps(settings.PUBLIC_URL or address)
        connection.close()
        server = _web_server(listener, options["threads"])

        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, _interrupt_once)
        beside = [] if options["web_only"] else ["worker", "beat"]
        with suppress(KeyboardInterrupt), supervised(beside):
            lines = [f"Caisson is running at {address}/", *notes]
            lines += [f"Its data is in {settings.CAISSON_HOME}. Ctrl-C stops it."]
            self.stdout.write("\n".join(lines))
            self.stdout.flush()
            server.run()
        self.say("Stopped.")

    def prepare(self, options: dict[str, Any]) -> list[str]:
        """Do what must come before the first request. Return lines to print under the address."""
        return []

    def _listen(self, host: str, port: int) -> socket.socket:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            return socket.create_server((host, port), family=family)
        except (OSError, OverflowError) as error:
            reason = getattr(error, "strerror", error)
            message = f"Cannot listen on {host}:{port}: {reason}. Try another --port."
            raise CommandError(message) from error


def _web_server(listener: socket.socket, threads: int) -> Any:
    from waitress import create_server

    return create_server(
        get_internal_wsgi_application(),
        sockets=[listener],
        threads=threads,
        url_scheme="https" if settings.BEHIND_HTTPS else "http",  # for the links that pages make
        connection_limit=MAX_CONNECTIONS,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=not settings.TRUSTED_PROXIES,  # Django decides whom to trust
    )


def _first_steps(address: str) -> list[str]:
    if not first_start.is_due():
        first_start.code_file().unlink(missing_ok=True)
        return []
    code = first_start.code()
    if sys.stdout.isatty():
        way = f"open {address}/setup/?code={code}"
    else:  # this goes to a log, which is no place for the code
        way = f"open {address}/setup/ and enter the code that is in {first_start.code_file()}"
    return [
        "Nobody can sign in yet. To create the administrator, run `caisson createsuperuser`, or",
        way,
    ]


def _interrupt_once(_signal: int, _frame: object) -> None:
    # A second Ctrl-C, or make passing on the first, must not cut the shutdown short.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt
