from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from optimisation.engine.commands import solve_cli


class Command(BaseCommand):
    help = solve_cli.HELP
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        solve_cli.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        raise SystemExit(solve_cli.run(options))
