import datetime
import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from foods.models import Dish, Ingredient
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.menus.storing import store_plan
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Version
from tests.optimisation.publishing.dining import expect, march, publish_dishes
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_tiny_menu, add_tiny_targets, free_of_all_but


def read(user, page):
    answer = client_of(user).get(page if page.startswith("/") else f"/h/aegean/{page}")
    assert answer.status_code == 200
    return answer.text


def test_today_has_ingredients_allergens_and_diets(published, staff):
    page = read(staff, "today/")
    assert all(text in page for text in ("Monday 1 March", "Main-1", "Base-1 · Tahini", "Contains: Sesame", "Vegan"))
    assert "Main-3" in read(staff, "tomorrow/") and "Main-3" not in page


def test_today_is_the_hotels(published, staff, other_hotel, other_manager, clock):
    clock(datetime.datetime(2027, 3, 1, 22, 30))
    assert "Tuesday 2 March" in read(staff, "today/")
    assert "1 de março" in read(other_manager, "/h/tagus/today/")


def test_a_day_already_rendered_costs_one_query_of_its_own_and_still_shows_a_new_allergen(published, staff):
    client = client_of(staff)

    def own_queries():
        with CaptureQueriesContext(connection) as queries:
            client.get("/h/aegean/today/")
        return [each["sql"] for each in queries if re.search("publishing_|foods_|menus_", each["sql"])]

    assert len(own_queries()) == 4
    [only] = own_queries()
    assert "content" not in only
    Ingredient.objects.filter(code="tomato").update(allergens=free_of_all_but("celery"))
    for _ in range(3):
        page = client.get("/h/aegean/today/").text
        assert "New allergen warnings" in page and "Contains: Celery" in page


def test_a_correction_shows_at_once_with_what_changed(published, staff):
    read(staff, "today/")
    store_plan(published.draft, published.draft.plan.with_meal(1, "dinner", ("main-8",)))
    second = publish(published.draft, by=None, replace=True, note="No delivery")
    for page in (read(staff, "today/"), read(staff, second.get_absolute_url())):
        assert "<del>Main-2</del>" in page and "<strong>Main-8</strong>" in page and "No delivery" in page
    assert "old version" in read(staff, published.get_absolute_url())


def test_a_week_is_the_menus_own_seven_days_on_every_page(in_hotel, manager, clock):
    add_dish("plain", price="10.00")
    add_dish("feast", price="17.00")
    version = publish_dishes([{"lunch": ["feast" if day == 9 else "plain"]} for day in range(3, 17)], start=march(3))
    clock(march(8))
    assert "3 Mar – 9 Mar 2027" in read(manager, "week/")
    assert "€77.00" in read(manager, "purchasing/?guests=1")
    assert re.search(r"Week 1 .*€77\.00", read(manager, version.get_absolute_url()))


def test_staff_choose_between_the_menus_in_force(published, staff):
    children = add_tiny_menu(targets=add_tiny_targets("Children"), name="Small plates")
    publish(children, by=None)
    assert "Small plates" not in read(staff, "today/")
    assert "Small plates" in read(staff, f"today/?menu={children.targets_id}")


def test_unknown_is_never_shown_as_safe(in_hotel, staff):
    add_dish("safe", allergens=free_of_all_but(), origin="plant")
    add_dish("traces", allergens=free_of_all_but() | {"nuts": "may_contain"}, origin="plant")
    add_dish("unlabelled", origin="plant")
    add_dish("mystery", allergens=free_of_all_but())
    add_dish("ham", allergens=free_of_all_but(), origin="pork")
    publish_dishes([{"lunch": ["ham", "traces", "unlabelled", "mystery"]}], choices=[(1, "lunch", "ham", "safe")])
    [meal] = client_of(staff).get("/h/aegean/diet/?avoids=nuts&diets=vegetarian").context["meals"]
    groups = [[str(each.dish) for each in group] for group in (meal.suitable, meal.not_known, meal.unsuitable)]
    assert groups == [["Safe"], ["Unlabelled", "Mystery"], ["Ham", "Traces"]]
    assert "Can eat" not in read(staff, "diet/?avoids=nutz&diets=vegan")


def test_staff_see_no_cost_and_no_draft_on_any_page(draft, staff, chef):
    Ingredient.objects.filter(code="base-2").update(nutrients={})
    version = publish(draft, by=None, reason="Saves 900 a week")
    add_tiny_menu(march(8), name="Secret draft")
    expect(march(1), FB=10)
    for page in ("today/", "week/", "week/?date=2027-03-08", "kitchen/", "purchasing/", "published/"):
        assert not re.search("€|Secret draft|Saves 900", read(staff, page))
    assert not re.search("€|Saves 900", read(staff, version.get_absolute_url()))
    assert "€" in read(chef, "purchasing/") and "Saves 900" in read(chef, version.get_absolute_url())


def test_another_hotel_gets_the_same_answer_as_for_a_menu_that_does_not_exist(published, other_hotel, other_manager):
    client = client_of(other_manager)
    for key in (published.pk, 9999):
        assert client.get(f"/h/tagus/published/versions/{key}/").status_code == 404
    assert client.post(f"/h/tagus/published/{published.publication_id}/withdraw/").status_code == 404
    assert client.post(f"/h/tagus/published/new/{published.draft_id}/").status_code == 404
    assert "Main-1" not in read(other_manager, f"/h/tagus/today/?menu={published.publication.targets_id}")
    with hotel_scope(other_hotel):
        add_dish("main-1", name="Caldo verde", price="1.20")
        publish_dishes([{"lunch": ["main-1"]}])
        Dish.objects.update(allergens={"lupin": "contains"})
    assert "Contains: Lupin" in read(other_manager, "/h/tagus/today/")
    assert not re.search("Caldo|Lupin", read(published.published_by, "today/"))


def test_the_publish_page_asks_again_when_somebody_else_has_published_meanwhile(draft, manager, chef):
    client, address = client_of(manager), f"/h/aegean/published/new/{draft.pk}/"
    form = {"start_date": "2027-03-01", "until": "2027-03-07", "revision": draft.revision}
    assert "keeps every rule" in client.get(address).text
    assert client_of(chef).post(address, form).status_code == 403
    assert "before the first" in client.post(address, form | {"until": "2027-02-01"}).text
    other = publish(add_tiny_menu(name="Quicker"), by=None)
    assert "Confirm that this replaces it" in client.post(address, form).text
    assert "Published." in client.post(address, form | {"replace": other.pk}, follow=True).text
    assert Version.objects.count() == 2


def test_a_bad_address_is_refused(hotel, chef):
    for page in ["today/?date=x", "week/?date=9999-12-31", "print/menu/?weeks=99", "covers/?format=x"]:
        assert client_of(chef).get(f"/h/aegean/{page}").status_code == 400


def test_every_page_opens_in_an_empty_hotel(hotel, manager):
    for page in ("today/", "week/", "diet/?avoids=nuts", "kitchen/", "purchasing/", "published/", "guest-links/"):
        assert 'class="empty"' in read(manager, page)
    assert "nothing to print" in client_of(manager).get("/h/aegean/print/labels/", follow=True).text
