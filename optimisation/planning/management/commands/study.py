from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from optimisation.engine.commands import study_cli


class Command(BaseCommand):
    help = study_cli.HELP
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        study_cli.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        raise SystemExit(study_cli.run(options))
