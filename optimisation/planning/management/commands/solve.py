from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from optimisation.engine import cli


class Command(BaseCommand):
    help = cli.HELP
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        cli.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        raise SystemExit(cli.run(options))
