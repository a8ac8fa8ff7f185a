import json
import random
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.test import Client, override_settings

from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_reverse, hotel_scope
from optimisation.engine.checker import check_menu
from optimisation.menus.advice.alternatives import SwapTrials
from optimisation.menus.drafts import duplicate_menu
from optimisation.menus.holds import PlacedDish
from optimisation.menus.models import Menu
from optimisation.menus.models.menu import week_of

YARDSTICK = "check_whole_menu"


class Command(BaseCommand):
    help = "Times the calendar's requests, from middleware to HTML, on a passing copy of a hotel's longest draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--hotel", help="The hotel's slug. Default: the first hotel.")
        parser.add_argument("--swaps", type=int, default=30, help="How many dishes to swap and put back.")

    def handle(self, *args: Any, **options: Any) -> None:
        hotel = Hotel.objects.filter(**{"slug": options["hotel"]} if options["hotel"] else {}).first()
        if hotel is None or options["swaps"] < 1:
            raise CommandError("Name a hotel that exists, and at least one swap. `manage.py demo` makes two hotels.")
        member = hotel.memberships.filter(role__in=["manager", "chef"], user__is_active=True).first()
        with hotel_scope(hotel):
            draft = Menu.objects.order_by("-valid", "-days").first()
            if draft is None or member is None:
                raise CommandError("The hotel needs a draft, and a manager or chef.")
            copy = duplicate_menu(draft, by=None)
            try:
                report = {"days": copy.days, "dishes": len(copy.frozen.problem.dishes)}
                timings = _measure(copy, member.user, options["swaps"])
            finally:
                copy.delete()
        self.stdout.write(json.dumps(report | _summary(timings), indent=2))


@override_settings(ALLOWED_HOSTS=["testserver"])
def _measure(menu: Menu, user: User, swaps: int) -> dict[str, list[float]]:
    client, trials, chance = Client(headers={"HX-Request": "true"}), SwapTrials(menu), random.Random(0)
    servings = [PlacedDish(*each) for each in sorted(menu.plan.servings()) if each[2] in trials.problem.dish_index]
    possible = [
        (serving, dish.id)
        for serving in servings
        if not menu.holds.locks(serving)
        for dish in trials.candidates(serving.day, serving.meal, trials.problem.dish(serving.dish).course)
    ]
    if not possible:
        raise CommandError("The draft has no dish that could be swapped.")
    timings: dict[str, list[float]] = defaultdict(list)

    def timed(name: str, send: Callable[..., Any], url_name: str, values: dict[str, Any]) -> None:
        started = time.perf_counter()
        response = send(hotel_reverse(url_name, menu.pk), values, secure=True)
        timings[name].append(time.perf_counter() - started)
        if response.status_code != 200 or b"data-refused" in response.content:
            raise CommandError(f"The request to {name} failed or was refused (status {response.status_code}).")

    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    try:
        for number, (serving, other) in enumerate(chance.choices(possible, k=swaps)):
            place, revision = {**serving._asdict(), "week": week_of(serving.day)}, menu.revision + 2 * number
            timed("list_alternatives", client.get, "menus:dish", place)
            timed("swap", client.post, "menus:edit", place | {"action": "swap", "other": other, "revision": revision})
            timed("undo", client.post, "menus:edit", place | {"action": "undo", "revision": revision + 1})
            started = time.perf_counter()
            check_menu(trials.problem, menu.plan)
            timings[YARDSTICK].append(time.perf_counter() - started)
    finally:
        client.logout()
    return timings


def _summary(timings: dict[str, list[float]]) -> dict[str, Any]:
    yardstick = statistics.median(timings[YARDSTICK])
    return {
        name: {
            "median_ms": round(1000 * statistics.median(seconds), 1),
            "slowest_ms": round(1000 * max(seconds), 1),
            "times_the_check": round(statistics.median(seconds) / yardstick, 1),
        }
        for name, seconds in timings.items()
    }
