"""The product as its own process, with its own data folder."""

import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.error import URLError
from urllib.request import urlopen

from django.conf import settings

from tests.support.worker import kill_tree, wait_until


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Installation:
    def __init__(self, home, **environment):
        own = {"MENUPLANNING_HOME": str(home), "DATABASE_URL": "", "DJANGO_SETTINGS_MODULE": "menuplanning.settings"}
        self.environment = os.environ | own | environment
        self.command = [sys.executable, str(settings.ASSETS / "manage.py")]

    def run(self, *arguments, status=0):
        done = subprocess.run(
            [*self.command, *map(str, arguments)], env=self.environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    @contextmanager
    def serving(self, *arguments):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        command = [*self.command, "serve", "--port", str(port), *arguments]
        server = subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, text=True)
        try:
            self.greeting = ""
            while "Ctrl-C" not in self.greeting:
                line = server.stdout.readline()
                assert line, f"the server ended: {self.greeting}"
                self.greeting += line
            wait_until(lambda: self.status_of("/login/") == 200)
            yield server
        finally:
            kill_tree(server.pid)
            server.communicate()

    def status_of(self, path):
        try:
            with urlopen(self.url + path, timeout=30) as response:
                return response.status
        except URLError as error:
            return getattr(error, "code", None)
