import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foods.models import Dish, Price
from menuplanning.hotels import formats
from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.planning.runs import start_run
from optimisation.planning.studies.actions import start_study
from optimisation.publishing.actions import publish
from tests.optimisation.planning.scenes import solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_dish, add_ingredient, add_recipe, add_tiny_menu, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_staff_are_sent_on_to_todays_menu(staff, hotel):
    assert client_of(staff).get(hotel.get_absolute_url()).url == hotel_reverse("publishing:today")


def test_home_says_what_is_served_when_it_runs_out_and_what_is_running(manager, hotel):
    today = hotel.today()
    publish(draft := add_tiny_menu(today), by=manager)
    publish(add_tiny_menu(today + datetime.timedelta(14)), by=manager)
    add_dish("mystery", price=None)
    Price.objects.filter(ingredient__code="tomato").update(price=2)
    start_run(draft.targets, MONDAY, by=manager, name="Next spring")
    page = client_of(manager).get(hotel.get_absolute_url()).text
    assert "Main-1 · Salad" in page and formats.day(draft.end_date, "full") in page
    assert f"No menu is published for {formats.day(today + datetime.timedelta(7), 'MMMEd')}" in page
    assert "published at €3.53 a guest a day" in page and "prices: €3.83" in page
    assert "Next spring" in page and "1 dish lacks data" in page and "No worker is running" in page


def test_the_starter_catalogue_never_overwrites_a_hotels_own_row(chef):
    add_ingredient("tomato")
    page = client_of(chef).post(hotel_reverse("planning:add_starter_catalogue"), follow=True).text
    assert "would overwrite" in page and not Dish.objects.exists()


def test_no_page_asks_more_of_the_database_for_more_dishes_days_runs_or_points(manager, hotel):
    client = client_of(manager)

    def queries_after_adding(targets, count):
        for number in range(count):
            code = f"{targets.name}-{number}"
            add_dish(code, recipe=add_recipe(code, (add_ingredient(code), 450)), groups={"fish": 1}, min_gap=2)
        start_run(targets, MONDAY, by=manager)
        run = solve_next_here()
        study = start_study(targets, MONDAY, by=manager, limits={"max": [0.1]}, draws=count)
        for _ in range(count):
            solve_next_here()
        pages = [hotel.get_absolute_url(), run.get_absolute_url(), study.get_absolute_url()]
        pages += [hotel_reverse(f"planning:{name}") for name in ("plan", "studies")]
        counts = []
        for page in [*pages, f"{hotel_reverse('planning:business')}?menu={run.menu_id}"]:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(page).status_code == 200
            counts.append(len(queries))
        return counts

    publish(add_tiny_menu(hotel.today()), by=manager)
    few = queries_after_adding(add_tiny_targets("Short"), 1)
    many = queries_after_adding(add_tiny_targets("Long", weeks=3), 3)
    assert list(map(max, few, many)) == few


def test_a_manager_who_has_published_for_nobody_is_told_to_invite_staff(manager, hotel, request):
    publish(add_tiny_menu(hotel.today()), by=manager)
    assert "invite your chefs and staff" in client_of(manager).get(hotel.get_absolute_url()).text
    request.getfixturevalue("staff")
    assert "invite your chefs and staff" not in client_of(manager).get(hotel.get_absolute_url()).text
