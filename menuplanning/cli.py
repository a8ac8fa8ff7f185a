"""The entry of `manage.py` and of the installed `menuplanning` command."""

import os
import sys
from importlib import import_module

# These need no database, and setting Django up would only delay their first menu.
ENGINE_COMMANDS = {"solve": "optimisation.engine.commands.solve_cli", "study": "optimisation.engine.commands.study_cli"}


def main() -> None:
    if len(sys.argv) > 1 and sys.argv[1] in ENGINE_COMMANDS:
        sys.exit(import_module(ENGINE_COMMANDS[sys.argv[1]]).main(sys.argv[2:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "menuplanning.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
