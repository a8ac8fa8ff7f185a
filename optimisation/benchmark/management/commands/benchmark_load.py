import logging
from argparse import ArgumentParser
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import connection

from menuplanning.hotels.models import Hotel
from menuplanning.operations.companions import warming_up
from optimisation.benchmark.load.stages import measure


class Command(BaseCommand):
    help = "Fill an empty PostgreSQL database with hotels, and measure pages and workers under load."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--hotels", type=int, default=100)
        parser.add_argument("--runs", type=int, default=40, help="queued for one cluster, then for two")
        parser.add_argument("--seconds", type=float, default=40, help="that staff read during a solve")

    def handle(self, *args: Any, hotels: int, runs: int, seconds: float, **options: Any) -> None:
        if connection.vendor != "postgresql":
            raise CommandError("Set DATABASE_URL to an empty PostgreSQL database.")
        with warming_up():
            call_command("migrate", verbosity=0, interactive=False)
        if Hotel.objects.exists():
            raise CommandError("This database has hotels. The benchmark needs an empty one.")
        logging.disable(logging.INFO)
        for line in measure(hotels, runs, seconds):
            self.stdout.write(line)
            self.stdout.flush()
