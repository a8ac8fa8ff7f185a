import json
from decimal import Decimal

import pytest

from foods.models import Ingredient
from optimisation.kitchen.models import Covers
from tests.support.api import Api, faults_in
from tests.support.kitchen import add_tiny_menu, free_of_all_but


@pytest.fixture
def api(in_hotel, manager):
    return Api(manager, in_hotel)


@pytest.fixture
def today(hotel):
    return hotel.today().isoformat()


@pytest.fixture
def draft(in_hotel):
    return f"menus/{add_tiny_menu(in_hotel.today()).pk}/"


@pytest.fixture
def version(api, draft):
    return api.post(draft + "publish/", status=201)


def test_a_correction_needs_leave_to_replace_and_a_broken_rule_a_reason(api, draft, version):
    assert api.post(draft + "publish/", status=409)["error"]["code"] == "in_force"
    api.post(draft + "edit/", {"revision": 1, "action": "remove", "day": 2, "meal": "lunch", "dish": "main-3"})
    assert api.post(draft + "publish/", {"replace": True, "revision": 1}, 409)["error"]["code"] == "changed"
    assert list(faults_in(api.post(draft + "publish/", {"replace": True}, 400))) == ["reason"]
    second = api.post(draft + "publish/", {"replace": True, "reason": "A picnic"}, 201)
    assert (second["number"], second["publication"]) == (2, version["publication"]) and second["faults"]
    assert [(each["kind"], each["dish"]["code"]) for each in api.results("days/")[1]["changes"]] == [
        ("removed", "main-3")
    ]


def test_days_follow_new_allergens_and_a_version_stays_as_published(api, version, today):
    tomato = Ingredient.objects.get(code="tomato")
    api.patch(f"ingredients/{tomato.pk}/", {"allergens": free_of_all_but("celery")})
    [now], then = api.results(f"days/?first={today}&last={today}"), api.get(f"versions/{version['id']}/")["days"][0]
    assert [day["meals"][0]["dishes"][1]["allergens"]["celery"] for day in (now, then)] == ["contains", "free"]
    assert now["cost"] == then["cost"] == "2.5000"


def test_a_withdrawn_menu_leaves_the_days(api, version):
    assert api.post(f"published/{version['publication']}/withdraw/", {"reason": "Closed"})["withdrawn_at"]
    assert (api.results("days/"), api.results("published/?withdrawn=false")) == ([], [])
    assert len(api.results("published/?withdrawn=true")) == 1


def test_covers_scale_production_and_purchasing(api, version, today):
    assert api.get("production/", 409)["error"]["code"] == "no_covers"
    api.get("production/?date=2001-01-01", 404)
    assert api.get("production/?meal=luch", 400)["error"]["message"] == "meal: “luch” is none of: lunch | dinner"
    covers = [{"date": today, "board": "HB", "guests": 10}, {"date": today, "board": "FB", "guests": 20}]
    api.post("covers/bulk/", {"covers": covers}, 204)
    assert api.results("covers/") == covers

    lunch, dinner = api.get("production/")["meals"]
    assert (lunch["covers"], dinner["covers"]) == (20, 30)
    assert lunch["dishes"][1]["recipe"]["lines"][0].items() >= {"code": "tomato", "quantity": "3000.0000"}.items()
    needs = api.get(f"purchasing/?first={today}&last={today}")
    assert needs["orders"][0]["purchases"][0].items() >= {"code": "tomato", "packs": 6, "cost": "6.0000"}.items()
    assert needs["menu_cost"] == "62.0000" and Decimal(needs["cost"]) == 62 + Decimal(needs["rounding"])

    api.post("covers/bulk/", {"covers": [covers[0] | {"guests": None}] * 2}, 400)
    api.post("covers/bulk/", {"covers": [covers[0] | {"guests": None}]}, 204)
    assert Covers.objects.get().guests == 20


def test_staff_read_the_same_without_costs_or_reasons(api, hotel, staff, version, today):
    as_staff, hidden = Api(staff, hotel), ('cost"', '"price"', '"rounding"', '"reason"', '"faults"')
    for address in (
        "days/",
        "published/",
        f"versions/{version['id']}/",
        f"purchasing/?first={today}&last={today}&guests=5",
    ):
        full, shown = json.dumps(api.get(address)), json.dumps(as_staff.get(address))
        assert 'cost"' in full and '"name"' in shown and not any(word in shown for word in hidden), address
