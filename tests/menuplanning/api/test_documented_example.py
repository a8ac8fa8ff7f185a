import os
import subprocess
import sys
from decimal import Decimal

from foods.models import Price
from menuplanning.accounts.models import AuditEntry
from optimisation.publishing.models import ServiceDay
from optimisation.targets.models import Targets
from tests.support.api import Api
from tests.support.kitchen import add_tiny_catalogue, add_tiny_targets


def test_the_example_runs_as_written(live_server, worker, in_hotel, manager, settings):
    Targets.objects.update(archived=True)  # A new hotel's own need the whole starter catalogue, and half a minute.
    add_tiny_catalogue()
    add_tiny_targets()
    api = Api(manager, in_hotel)
    example = (settings.ASSETS / "docs/api.md").read_text(encoding="utf-8").split("```python")[1].split("```")[0]
    environment = os.environ | {"API": live_server.url + api.root, "TOKEN": api.token, "no_proxy": "*"}

    done = subprocess.run([sys.executable, "-c", example], env=environment, capture_output=True, text=True, timeout=180)

    assert done.returncode == 0, done.stderr
    assert "Published until 2030-05-12" in done.stdout
    assert Price.objects.filter(ingredient__code="tomato").first().price == Decimal("9.30")
    assert ServiceDay.objects.count() == 7
    assert list(AuditEntry.objects.values_list("action", flat=True)[:2]) == ["menu.published", "prices.updated"]
