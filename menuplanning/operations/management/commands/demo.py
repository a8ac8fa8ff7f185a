import json
import logging
from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError

from menuplanning.operations.companions import warming_up
from menuplanning.operations.demo import HOTELS, Login, make_demo


class Command(BaseCommand):
    help = "Make two hotels with the starter catalogue, a published menu and a user per role. Again: new passwords."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--json", action="store_true", help="print the hotels and logins as JSON")
        parser.add_argument("--seconds", type=float, default=6, help="to plan each menu (default: %(default)s)")

    def handle(self, *args: Any, **options: Any) -> None:
        self._say("Preparing the database and compiling the menu search. The first time takes a minute or two.")
        with warming_up():
            call_command("migrate", verbosity=0, interactive=False)
        logging.disable(logging.INFO)
        try:
            logins = make_demo(options["seconds"], self._say)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        finally:
            logging.disable(logging.NOTSET)
        if options["json"]:
            self.stdout.write(json.dumps({"hotels": list(HOTELS), "users": [asdict(login) for login in logins]}))
        else:
            self._print(logins)

    def _say(self, progress: str) -> None:
        self.stderr.write(progress, style_func=str)

    def _print(self, logins: list[Login]) -> None:
        self.stdout.write("\nLog in as one of these. The passwords are shown only now.\n\n")
        self.stdout.write(f"  {'Username':<22}{'Password':<18}Role")
        for login in logins:
            role = f"{login.role}, {HOTELS[login.hotel][0]}" if login.hotel else "platform admin"
            self.stdout.write(f"  {login.username:<22}{login.password:<18}{role}")
        self.stdout.write("")
