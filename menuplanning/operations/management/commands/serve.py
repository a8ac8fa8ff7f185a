import signal
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

import waitress
from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection

from menuplanning.operations.companions import companion

# Above the importer's limit, so that the importer gets to explain it.
LARGEST_REQUEST_BYTES = 100 * 1024 * 1024
# Each thread has a connection, so only an outage makes one wait. By default a request would hang for 30 s, /healthz
# too, and tries to reconnect would come ever more rarely.
POOL = {"min_size": 1, "timeout": 5, "reconnect_timeout": 5}


class Command(BaseCommand):
    help = "Migrate, then run the web server and a worker until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
        parser.add_argument("--threads", type=int, default=4, help="requests served at once (default: %(default)s)")
        start = parser.add_mutually_exclusive_group()
        start.add_argument("--demo", action="store_true", help="make the demo hotels if nobody has an account yet")
        start.add_argument("--no-migrate", action="store_true", help="where several servers share a database")
        parser.add_argument("--no-worker", action="store_true", help="where qcluster runs as a service of its own")

    def handle(self, *args: Any, **options: Any) -> None:
        if connection.vendor == "postgresql":
            # Only here: a cluster forks, and its workers would share the pool's sockets.
            connection.settings_dict["OPTIONS"]["pool"] = {"max_size": options["threads"] + 1, **POOL}
            connection.settings_dict["CONN_HEALTH_CHECKS"] = True
        server = self._listen(options["host"], options["port"], options["threads"])
        # Also SIGINT, which a process started in the background inherits as ignored.
        for ending in (signal.SIGTERM, signal.SIGINT):
            signal.signal(ending, signal.default_int_handler)
        with ExitStack() as stack:
            if not options["no_migrate"]:
                call_command("migrate", verbosity=0, interactive=False)
                self._say_how_to_log_in(with_demo=options["demo"])
            if not options["no_worker"]:
                stack.enter_context(companion("solve", "--warm-up"))
                stack.enter_context(companion("qcluster", restart=True))
            connection.close()
            host = "127.0.0.1" if options["host"] == "0.0.0.0" else options["host"]
            address = settings.PUBLIC_URL or f"http://{host}:{options['port']}"
            self.stdout.write(self.style.SUCCESS(f"Open {address}/ in a browser. Ctrl-C stops the server."))
            self.stdout.flush()
            server.run()

    def _say_how_to_log_in(self, *, with_demo: bool) -> None:
        if User.objects.exists():
            if with_demo:
                self.stdout.write("Log in as before. For new demo passwords: .venv/bin/python manage.py demo")
        elif with_demo:
            call_command("demo")
        else:
            self.stdout.write("Nobody has an account yet. Make one with the command createsuperuser, or run demo.")

    def _listen(self, host: str, port: int, threads: int) -> Any:
        proxy = {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
        try:
            return waitress.create_server(
                get_wsgi_application(),
                host=host,
                port=port,
                threads=threads,
                connection_limit=500,
                max_request_body_size=LARGEST_REQUEST_BYTES,
                **(proxy if settings.TRUSTED_PROXY else {}),
            )
        except (OSError, OverflowError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port} ({error}). Choose another with --port.") from error
