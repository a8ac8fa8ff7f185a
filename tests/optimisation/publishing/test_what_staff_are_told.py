import io

import pytest
from playwright.sync_api import expect as see
from pypdf import PdfReader

from foods.allergens import KINDS
from foods.models import Ingredient
from optimisation.publishing.actions import withdraw
from optimisation.publishing.cards import CARD
from optimisation.publishing.guest_links import create_link
from optimisation.publishing.schedule import in_force
from optimisation.publishing.served_days import read_days
from tests.optimisation.publishing.dining import march, publish_dishes, served
from tests.support.browser import PHONE, assert_accessible, log_in
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, free_of_all_but

pytestmark = pytest.mark.usefixtures("in_hotel")
DAY = {"lunch": ["chips"], "dinner": ["stew"]}


@pytest.fixture
def chips(in_hotel):
    for code in ("stew", "pie", "soup"):
        add_dish(code, allergens=free_of_all_but())
    return add_dish("chips", recipe=add_recipe("chips", (add_ingredient("potato"), 200)))


def potatoes_are(allergens):
    Ingredient.objects.filter(code="potato").update(allergens=allergens)


def today(staff):
    return " ".join(client_of(staff).get("/h/aegean/today/").text.split())


def test_every_correction_of_a_day_is_listed_with_its_note(chips, staff):
    publish_dishes([DAY])
    publish_dishes([DAY | {"dinner": ["pie"]}], replace=True, note="No beef came.")
    publish_dishes([{"lunch": ["soup"], "dinner": ["pie"]}], replace=True, note="The fryer is broken.")
    [day] = read_days(in_force(march(1)))
    changes = [(each.kind, each.dish.code) for each in day.changes]
    assert changes == [("removed", "stew"), ("added", "pie"), ("removed", "chips"), ("added", "soup")]
    assert "No beef came." in today(staff) and "The fryer is broken." in today(staff)


def test_a_new_allergen_outlasts_corrections_until_the_dish_has_been_served(chips, clock, staff):
    publish_dishes([DAY] * 3)
    potatoes_are(free_of_all_but("sulphites"))
    for last in ("pie", "soup"):
        publish_dishes([DAY, DAY, DAY | {"dinner": [last]}], replace=True)
        assert served(march(1), "chips").alerts == ["Contains: Sulphites"]
    assert "New allergen warnings" in today(staff)
    clock(march(2))
    publish_dishes([DAY] * 3, replace=True)
    assert served(march(2), "chips").alerts == []


def test_a_new_allergen_outlasts_withdrawing_and_publishing_anew(chips, clock):
    first = publish_dishes([DAY] * 3)
    potatoes_are(free_of_all_but("sulphites"))
    withdraw(first.publication, by=None)
    publish_dishes([DAY] * 3)
    assert served(march(1), "chips").alerts == ["Contains: Sulphites"]
    clock(march(2))
    publish_dishes([DAY] * 3, replace=True)
    assert served(march(2), "chips").alerts == []


def test_home_asks_the_manager_to_publish_a_changed_recipe(chips, manager):
    def is_asked():
        return "have changed since it was published" in client_of(manager).get("/h/aegean/").text

    publish_dishes([DAY])
    assert not is_asked()
    chips.recipe.lines.create(ingredient=add_ingredient("walnuts"), quantity=5)
    assert is_asked()
    publish_dishes([DAY], replace=True)
    assert not is_asked()


def test_a_new_allergen_follows_its_dish_to_another_day(chips):
    publish_dishes([DAY, {"lunch": ["pie"]}])
    potatoes_are(free_of_all_but("sulphites"))
    publish_dishes([{"lunch": ["pie"]}, DAY], replace=True)
    assert served(march(2), "chips").alerts == ["Contains: Sulphites"]


@pytest.mark.parametrize(
    ("before", "after", "alerts"),
    [
        ({"celery": "free"}, {}, ["No longer known: Celery"]),
        (
            {"hazelnuts": "contains"},
            {"hazelnuts": "contains", "almonds": "contains"},
            ["Contains: Tree nuts (almonds)"],
        ),
        ({"nuts": "contains"}, {"hazelnuts": "contains"}, []),
        ({"nuts": "may_contain"}, {"hazelnuts": "contains"}, ["Contains: Tree nuts (hazelnuts)"]),
        ({"milk": "contains"}, {"milk": "may_contain"}, []),
    ],
)
def test_the_banner_says_what_got_graver(chips, before, after, alerts):
    potatoes_are(before)
    publish_dishes([DAY])
    potatoes_are(after)
    assert served(march(1), "chips").alerts == alerts


def test_a_warning_that_comes_back_is_news_again(chips):
    potatoes_are(free_of_all_but("milk"))
    publish_dishes([DAY])
    for allergens, alerts in ((free_of_all_but(), []), (free_of_all_but("milk"), ["Contains: Milk"])):
        potatoes_are(allergens)
        assert served(march(1), "chips").alerts == alerts


def test_a_changed_recipe_is_said_until_a_correction_publishes_it(chips, staff):
    publish_dishes([DAY])
    assert "Recipes changed" not in today(staff)
    chips.recipe.lines.create(ingredient=add_ingredient("walnuts", allergens={"walnuts": "contains"}), quantity=5)
    assert "Recipes changed" in today(staff) and "Now also with: Walnuts" in today(staff)
    publish_dishes([DAY], replace=True)
    assert "Recipes changed" not in today(staff) and "new recipe" in today(staff)


def test_a_correction_that_ends_sooner_names_the_days_left_without_a_menu(draft, manager):
    client, address = client_of(manager), f"/h/aegean/published/new/{draft.pk}/"
    client.post(address, {"start_date": march(1), "until": march(28)})
    shorter = {"start_date": march(1), "until": march(7), "replace": draft.published_versions.get().pk}
    outlook = client.post(address, shorter | {"check": 1}).text
    assert "on 1 Mar – 7 Mar 2027" in outlook and "leaves no menu on 8 Mar – 28 Mar 2027" in outlook
    assert "No menu is published for: 8 Mar – 28 Mar 2027" in client.post(address, shorter, follow=True).text


def test_named_cereals_and_nuts_are_shown_wherever_allergens_are(chips, staff, client):
    potatoes_are(free_of_all_but("barley", "hazelnuts"))
    publish_dishes([DAY])
    named, staff = "Gluten (barley), tree nuts (hazelnuts)", client_of(staff)
    for page in ("today/", "kitchen/?guests=1", "diet/?avoids=gluten&avoids=nuts", "print/menu/?format=csv"):
        assert named in staff.get(f"/h/aegean/{page}").text, page
    assert "Contains: Barley" in staff.get("/h/aegean/print/allergens/?format=csv").text
    for page in ("labels", "card", "allergens", "menu"):
        [sheet] = PdfReader(io.BytesIO(staff.get(f"/h/aegean/print/{page}/").content)).pages
        expected = ["Chips 1c,8b", "1c Barley", "8b Hazelnuts"] if page == "menu" else [named]
        assert all(each in " ".join(sheet.extract_text().split()) for each in expected), page
    assert named in client.get(create_link(place="Tables", by=None).get_absolute_url()).text
    feed = client.get(create_link(place="Calendar", kind="feed", by=None).get_absolute_url()).text
    assert named in feed.replace("\r\n ", "").replace("\\", "")


@pytest.mark.parametrize(
    ("stored", "gluten", "wheat"),
    [
        ({"wheat": "contains", "gluten": "free"}, "contains", "contains"),
        ({"gluten": "contains", "wheat": "free"}, "contains", "unknown"),
    ],
)
def test_cards_stored_before_cereals_were_named_are_read_with_caution(stored, gluten, wheat):
    label = {"code": "couscous", "name": "Couscous"}
    declared = {"allergens": stored | {"nuts": "free"}, "diets": {"gluten_free": True}}
    read = CARD.read({"label": label, "course": label, "declared": declared}).declared
    assert (read.status("gluten"), read.status("wheat"), read.diets["gluten_free"]) == (gluten, wheat, False)
    assert {read.status(nut) for nut in KINDS["nuts"]} == {"free"}


def test_the_diet_page_answers_no_other_question_than_the_one_ticked(page, chips, staff):
    potatoes_are(free_of_all_but("wheat"))
    publish_dishes([DAY])
    page.set_viewport_size(PHONE)
    log_in(page, staff)
    page.goto("/h/aegean/diet/")
    answer, gluten = page.locator("#answer"), page.get_by_label("Gluten", exact=True)
    page.get_by_label("Tree nuts").check()
    see(page.locator(".suitable").first).to_contain_text("Chips")
    assert_accessible(page)

    page.context.set_offline(True)
    gluten.check()
    see(answer).to_have_text("No answer came. Check the connection and press Show, or ask the kitchen.")
    page.context.set_offline(False)
    see(page.locator(".unsuitable")).to_contain_text("Chips")

    held = []
    page.route("**/diet/?*", lambda route: held.append(route), times=1)
    with page.expect_request("**/diet/?*"):
        gluten.uncheck()
    see(answer).to_have_text("Checking…")
    gluten.check()
    see(page.locator(".unsuitable")).to_contain_text("Chips")
    for late in held:
        late.continue_()

    page.get_by_role("link", name="Week", exact=True).click()
    page.go_back()
    see(gluten).to_be_checked()
    see(answer).to_contain_text("Checked for: Gluten, Tree nuts")

    page.context.clear_cookies()
    page.get_by_label("Celery").click()
    page.wait_for_url("**/login/**")
    assert "celery" in page.url
