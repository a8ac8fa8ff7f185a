"""The entry of `manage.py` and of the installed `menuplanning` command."""

import os
import sys


def main() -> None:
    if sys.argv[1:2] == ["solve"]:
        # Setting Django up would cost a third of the time to a first menu, and solving needs none of it.
        from optimisation.engine.cli import main as solve

        sys.exit(solve(sys.argv[2:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "menuplanning.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
