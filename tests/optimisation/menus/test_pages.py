import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foods.models import Dish
from menuplanning.hotels.tenancy import hotel_reverse, hotel_scope
from optimisation.menus.drafts import duplicate_menu
from optimisation.menus.freshness import bring_up_to_date
from optimisation.menus.models import Menu
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_tiny_menu, add_tiny_targets

LUNCH = {"day": 1, "meal": "lunch", "dish": "main-1"}
PAGES = [
    ("calendar", {}),
    ("dish", LUNCH),
    ("dish", LUNCH | {"tab": "choices"}),
    ("dish", LUNCH | {"tab": "move"}),
    ("add", LUNCH),
    *((name, {}) for name in ("details", "savings", "drift", "risk", "left_out", "download")),
]


@pytest.fixture
def menu(in_hotel):
    return add_tiny_menu()


@pytest.fixture
def client(chef):
    return client_of(chef)


def edit(client, menu, **values):
    url = hotel_reverse("menus:edit", menu.pk)
    return client.post(url, {"revision": menu.revision} | LUNCH | values, headers={"HX-Request": "true"})


def test_only_managers_are_offered_publishing(menu, client, manager):
    publish = hotel_reverse("publishing:publish", menu.pk)
    assert publish in client_of(manager).get(menu.get_absolute_url()).text
    assert publish not in client.get(menu.get_absolute_url()).text


def test_a_broken_menu_says_so_everywhere(menu, client, chef):
    assert "Breaks 2 rules" in edit(client, menu, action="swap", other="main-2").text
    other = duplicate_menu(menu, by=chef)
    compare = f"{hotel_reverse('menus:compare')}?menu={menu.pk}&menu={other.pk}"
    for url in (menu.get_absolute_url(), hotel_reverse("menus:list"), hotel_reverse("menus:savings", menu.pk), compare):
        assert "Breaks 2 rules" in client.get(url).text


def test_dishes_left_out_are_listed_with_reason_and_link(in_hotel, client):
    dish = add_dish("mystery", price=None)
    menu = add_tiny_menu()
    assert "1 dish was left out" in client.get(menu.get_absolute_url()).text
    text = client.get(hotel_reverse("menus:left_out", menu.pk)).text
    assert f"/admin/foods/dish/{dish.pk}/change/" in text
    assert menu.frozen.left_out[0]["reasons"][0] in text


def test_a_bad_request_gets_a_message_and_changes_nothing(menu, client, subtests):
    for values in [
        {"action": "fry"},
        {"action": "remove", "day": "x"},
        {"action": "remove", "revision": 7},
        {"action": "remove", "revision": ""},
        {"action": "move", "to_day": 10**30, "to_meal": "lunch"},
        {"action": "offer", "other": "main-3", "take_up": "NaN"},
        {"action": "swap", "other": "a\0b"},
        {"action": "rename", "name": " "},
        {"action": "refresh", "start_date": "9999-12-31"},
    ]:
        with subtests.test(str(values)):
            assert "data-refused" in edit(client, menu, **values).text
            assert Menu.objects.get().revision == 1


def test_names_stay_text(in_hotel, client):
    add_tiny_menu()
    Dish.objects.filter(code__in=["main-1", "main-3"]).update(name='<i a="b">')
    menu = add_tiny_menu(name='<i a="b">')
    for name, query in PAGES[:-1]:
        assert "<i a=" not in client.get(hotel_reverse(f"menus:{name}", menu.pk), query).text
    assert "<i a=" not in edit(client, menu, action="remove").text


def test_every_page_opens_with_a_dish_and_a_meal_that_the_draft_no_longer_knows(menu, client, chef):
    Dish.objects.filter(code="main-1").update(archived=True)
    menu.targets.meal_rules.filter(meal__code="dinner").delete()
    bring_up_to_date(menu, revision=1, by=chef)
    for place in ({}, {"meal": "dinner", "dish": "main-2"}):
        for name, query in PAGES:
            assert client.get(hotel_reverse(f"menus:{name}", menu.pk), query | place).status_code == 200
    assert "data-refused" not in edit(client, menu, action="swap", other="main-7").text


def test_another_hotels_menu_and_dishes_are_out_of_reach(menu, client, other_hotel):
    with hotel_scope(other_hotel):
        add_dish("theirs")
        theirs = add_tiny_menu()
    assert client.get(hotel_reverse("menus:compare"), {"menu": [menu.pk, theirs.pk]}).status_code == 404
    for action in ("swap", "offer", "equate"):
        assert "data-refused" in edit(client, menu, action=action, other="theirs").text
    form = {"name": "Mine", "targets": theirs.targets_id, "start_date": "2027-03-01", "days": 7}
    assert "targets" in client.post(hotel_reverse("menus:enter"), form).context["form"].errors


def test_a_refused_sheet_saves_nothing(menu, client):
    sheet = SimpleUploadedFile("menu.csv", b"day,meal,dish\n1,lunch,salad\n1,dinner,caviar")
    form = {"name": "Today", "targets": menu.targets_id, "start_date": "2027-03-01", "sheet": sheet}
    response = client.post(hotel_reverse("menus:enter"), form | {"days": 7})
    assert "Row 3: The catalogue has no dish “caviar”" in response.text
    assert not response.context["form"]["days"].value()
    assert Menu.objects.count() == 1


def test_a_studys_menu_joins_the_list_when_it_is_kept(menu, client):
    Menu.objects.update(listed=False)
    assert menu.name not in client.get(hotel_reverse("menus:list")).text
    edit(client, menu, action="keep")
    assert menu.name in client.get(hotel_reverse("menus:list")).text


def test_no_query_count_grows_with_the_menu_or_the_catalogue(in_hotel, client, chef):
    def counts(menu):
        def count(request, *args, **values):
            with CaptureQueriesContext(connection) as queries:
                assert request(*args, **values).status_code == 200
            return len(queries)

        both = {"menu": [menu.pk, duplicate_menu(menu, by=chef).pk]}
        client.get(menu.get_absolute_url())
        return [
            *(count(client.get, hotel_reverse(f"menus:{name}", menu.pk), query) for name, query in PAGES),
            count(client.get, hotel_reverse("menus:list")),
            count(client.get, hotel_reverse("menus:compare"), both),
            count(edit, client, menu, action="swap", other="main-7"),
        ]

    add_dish("no-price", price=None, groups={"fish": 1})
    small = counts(add_tiny_menu())
    for number in range(30):
        add_dish(f"more-{number}", price=number or None, groups={"fish": 1}, exchange_group="fish")
        add_dish(f"unpriced-{number}", price=None)
    assert counts(add_tiny_menu(targets=add_tiny_targets("Long", weeks=12))) == small


def test_the_benchmark_times_each_request_and_leaves_no_draft_behind(menu, chef):
    out = StringIO()
    call_command("benchmark_editing", swaps=2, stdout=out)
    assert {"swap", "undo", "list_alternatives"} <= json.loads(out.getvalue()).keys()
    assert list(Menu.objects.values_list("pk", "revision")) == [(menu.pk, 1)]
