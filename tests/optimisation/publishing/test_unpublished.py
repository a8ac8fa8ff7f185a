from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.edits.choices import offer_choice
from optimisation.menus.edits.dishes import swap_dish
from optimisation.menus.edits.locks import lock_meals
from optimisation.menus.holds import PlacedDish
from optimisation.publishing.actions import publish, withdraw
from optimisation.publishing.versions.unpublished import unpublished_meals
from tests.support.cast import client_of


def test_a_chef_sees_which_meals_differ_from_the_published_menu(draft, published, chef):
    swap_dish(draft, PlacedDish(4, "dinner", "main-8"), "main-3", revision=draft.revision, by=chef)
    offer_choice(draft, PlacedDish(1, "lunch", "main-1"), "main-4", revision=draft.revision, by=chef)
    assert [(meal.place, meal.gone, meal.new) for meal in unpublished_meals(draft, published)] == [
        ("Mon 1 Mar · Lunch", [], ["Main-4, as a choice beside Main-1"]),
        ("Thu 4 Mar · Dinner", ["Main-8"], ["Main-3"]),
    ]
    assert "2 meals changed since" in client_of(chef).get(draft.get_absolute_url()).text
    panel = client_of(chef).get(hotel_reverse("menus:unpublished", draft.pk)).text
    assert "Main-8" in panel and "published at <b>€3.53</b>" in panel


def test_the_manager_sees_them_before_correcting_and_none_are_left_after(draft, published, manager):
    swap_dish(draft, PlacedDish(4, "dinner", "main-8"), "main-3", revision=draft.revision, by=manager)
    offer_choice(draft, PlacedDish(1, "lunch", "main-1"), "main-4", revision=draft.revision, by=manager)
    assert "2 meals change" in client_of(manager).get(hotel_reverse("publishing:publish", draft.pk)).text
    assert unpublished_meals(draft, publish(draft, by=manager, replace=True, reason="Out of stock")) == []


def test_a_lock_is_no_change_and_a_withdrawn_menu_is_not_published(draft, published, chef):
    lock_meals(draft, 1, revision=draft.revision, by=chef)
    assert "changed since" not in client_of(chef).get(draft.get_absolute_url()).text
    withdraw(published.publication, by=None)
    assert "This draft is not published" in client_of(chef).get(hotel_reverse("menus:unpublished", draft.pk)).text
