import datetime
import threading
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, connection, transaction
from django.db.models import RestrictedError

from foods.figures import Catalogue
from foods.models import Dish, Ingredient, Price
from menuplanning.accounts.models import AuditEntry
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.engine.problem import Menu as Plan
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.menus.storing import create_menu, store_plan
from optimisation.publishing.actions import publish, withdraw
from optimisation.publishing.models import Publication, ServiceDay, Version
from optimisation.publishing.schedule import days_before, in_force, published_until
from optimisation.publishing.served_days import read_days, read_version
from optimisation.publishing.versions.drift import drift_of
from optimisation.publishing.versions.proof import prove
from optimisation.targets.freezing import freeze
from tests.optimisation.publishing.dining import dishes_on, march, publish_dishes
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, add_tiny_menu, add_tiny_targets, nutrients


def test_a_published_menu_is_in_force_on_its_own_days_and_is_audited(published):
    assert [len(in_force(march(day))) for day in (0, 1, 7, 8)] == [0, 1, 1, 0]
    assert dishes_on(march(1)) == {"lunch": ["main-1", "salad"], "dinner": ["main-2"]}
    assert published_until() == march(7)
    assert published.total_cost == published.draft.total_cost
    assert AuditEntry.objects.filter(action="menu.published", by="manager").count() == 1


def test_a_cycle_starts_again_after_its_last_day(draft):
    version = publish(draft, by=None, until=march(17), reason="Trying a cycle")
    assert version.repeats
    assert [in_force(march(day))[0].day for day in (7, 8, 15, 17)] == [7, 1, 1, 3]
    assert dishes_on(march(9)) == dishes_on(march(2)) != dishes_on(march(1))


def test_repeating_is_judged_across_the_seam_and_the_seasons(in_hotel):
    draft = add_tiny_menu(targets=add_tiny_targets(sequence="alone"))
    store_plan(draft, draft.plan.with_meal(7, "dinner", ("main-2",)))
    Dish.objects.filter(code="main-3").update(months=[3])
    assert draft.valid
    version = publish(draft, by=None, until=march(40), reason="Known")
    assert {fault["dish"] for fault in version.faults} == {"main-2", "main-3"}


def test_a_cycle_of_no_whole_weeks_is_judged_on_the_weekdays_that_it_comes_round_on(in_hotel):
    week = add_tiny_menu(march(1))
    week.targets.themes.create(name="Tuesday", weekdays=[1], minimum=1).dishes.set(Dish.objects.filter(code="main-3"))
    frozen = FrozenProblem.store(freeze(week.targets, march(1), days=4))
    plan = Plan(week.plan.days[:4])
    draft = create_menu(name="Four days", targets=week.targets, frozen=frozen, start_date=march(1), plan=plan)
    assert prove(draft, until=march(8)).faults == []
    [fault] = prove(draft, until=march(9)).faults
    assert fault.message.startswith("When the menu starts again on 2027-03-09: Day 1: 0 dishes for “Tuesday”")


def test_the_checker_judges_the_figures_that_are_frozen_and_a_broken_rule_needs_a_reason(draft, manager):
    Ingredient.objects.filter(code="base-2").update(nutrients=nutrients(800))
    assert draft.valid
    with pytest.raises(ValidationError, match="breaks a rule"):
        publish(draft, by=manager, reason="  ")
    assert not Publication.objects.exists()
    version = publish(draft, by=manager, reason="A feast day")
    assert version.faults and version.reason == "A feast day"
    assert version.cards()["main-2"].nutrients["energy"] == 1600
    summary = AuditEntry.objects.get(action="menu.published").summary
    assert summary.startswith("Published “") and "A feast day" in summary


def test_a_dish_that_lost_its_price_is_a_fault_and_its_cost_unknown(draft):
    Price.objects.filter(ingredient__code="tomato").delete()
    version = publish(draft, by=None, reason="No price yet")
    assert version.faults and version.total_cost is None


def test_a_published_price_stays_and_a_new_version_takes_the_new_one(in_hotel):
    fish = add_ingredient("fish", "10.00")
    add_dish("grilled", recipe=add_recipe("grilled", (fish, 200)))
    first = publish_dishes([{"lunch": ["grilled"]}])
    fish.prices.create(date=march(1), pack_size=1, pack_unit="kg", price="14.00")
    drift = drift_of(Version.objects.get(), Catalogue())
    assert (drift.then, drift.now, drift.share, drift.matters) == (2, Decimal("2.8"), Decimal("0.4"), True)
    second = publish(first.draft, by=None, reason="Test", replace=True)
    assert [Version.objects.get(pk=each.pk).snapshot.prices["grilled"] for each in (first, second)] == [
        2,
        Decimal("2.8"),
    ]
    assert not drift_of(second, Catalogue()).dishes


def test_a_correction_is_a_new_version_that_says_what_changed_and_leaves_served_days(published, clock):
    clock(march(3))
    draft = published.draft
    store_plan(draft, draft.plan.with_meal(1, "dinner", ("main-6",)).with_meal(4, "dinner", ("main-4",)))
    Dish.objects.filter(code="main-1").update(name="Renamed")
    second = publish(draft, by=None, replace=True, reason="Test")
    assert (second.publication, second.number) == (published.publication, 2)
    assert [in_force(march(day))[0].version.number for day in (1, 2, 3, 7)] == [1, 1, 2, 2]
    assert dishes_on(march(1))["dinner"] == ["main-2"]
    [changed], [same] = read_days(in_force(march(4))), read_days(in_force(march(5)))
    assert [(each.kind, each.dish.code) for each in changed.changes] == [("removed", "main-8"), ("added", "main-4")]
    assert same.changes == []
    old = read_version(Version.objects.get(pk=published.pk))
    assert (str(old[0].meals[0].dishes[0]), str(old[3].meals[1].dishes[0])) == ("Main-1", "Main-8")
    with pytest.raises(TypeError):
        published.save()


def test_another_menu_takes_over_only_when_confirmed_and_a_correction_does_not_take_it_back(draft):
    cycle = publish(draft, by=None, until=march(28), reason="Test")
    feast = add_tiny_menu(march(8), name="Feast")
    for replace in (False, [cycle.pk + 1]):
        with pytest.raises(ValidationError, match="in force on 2027-03-08"):
            publish(feast, by=None, replace=replace, reason="Test")
    publish(feast, by=None, replace=[cycle.pk], reason="Test")
    publish(draft, by=None, until=march(21), replace=True, reason="Test")
    names = [[day.version.name for day in in_force(march(day))] for day in (7, 8, 14, 15, 22)]
    assert names == [["Spring week"], ["Feast"], ["Feast"], ["Spring week"], []]


def test_each_set_of_targets_has_its_own_menu_and_the_database_allows_no_second(published):
    publish(add_tiny_menu(targets=add_tiny_targets("Children")), by=None)
    first, _second = in_force(march(1))
    with pytest.raises(IntegrityError), transaction.atomic():
        ServiceDay.objects.create(targets=first.targets, date=first.date, version=published, day=1, content=[])


def test_withdrawing_keeps_the_days_served_and_the_version(published, manager, clock):
    clock(march(3))
    withdraw(published.publication, by=manager, reason="Closed")
    assert list(ServiceDay.objects.values_list("date", flat=True)) == [march(1), march(2)]
    assert len(read_version(Version.objects.get())) == 7
    assert AuditEntry.objects.filter(action="menu.withdrawn").exists()
    with pytest.raises(ValidationError, match="already"):
        withdraw(published.publication, by=manager)
    assert publish(published.draft, by=manager).publication != published.publication


BAD_REQUESTS = [
    ({"until": march(0)}, "before the first"),
    ({"until": march(800)}, "two years"),
    ({"start_date": datetime.date.max}, "century"),
    ({"revision": 0}, "has changed"),
    ({"note": "x" * 2001}, "2000 characters"),
]


def test_bad_requests_publish_nothing(draft):
    for options, message in BAD_REQUESTS:
        with pytest.raises(ValidationError, match=message):
            publish(draft, by=None, **options)
    assert not Publication.objects.exists()


def test_a_menu_wholly_served_cannot_be_corrected(published, clock):
    clock(march(20))
    with pytest.raises(ValidationError, match="have been served"):
        publish(published.draft, by=None, replace=True)


def test_a_published_dish_cannot_be_deleted_but_the_draft_and_the_hotel_can(published, hotel):
    published.draft.delete()
    with pytest.raises(RestrictedError):
        Dish.objects.get(code="main-1").delete()
    assert len(read_days(ServiceDay.objects.all())) == 7
    hotel.delete()
    assert not Version._base_manager.exists()


def test_the_days_before_a_date_keep_their_distance_from_it(published):
    targets = published.publication.targets
    assert days_before(targets, march(1), 5) == []
    assert days_before(targets, march(9), 2) == [{"lunch": ("main-5", "salad"), "dinner": ("main-6",)}, {}]
    assert len(days_before(targets, march(3), 10)) == 2


@pytest.mark.parametrize(
    ("start", "end", "once"),
    [
        ("2027-03-15", "2027-04-11", "2027-03-28"),
        ("2027-10-18", "2027-11-14", "2027-10-31"),
        ("2026-12-21", "2027-01-17", "2027-01-01"),
        ("2028-02-14", "2028-03-12", "2028-02-29"),
    ],
)
def test_four_weeks_are_28_dates_through_clock_changes_new_year_and_leap_day(in_hotel, start, end, once):
    add_dish("stew")
    publish_dishes([{"lunch": ["stew"]}] * 28, start=datetime.date.fromisoformat(start))
    days = {str(date): day for date, day in ServiceDay.objects.values_list("date", "day")}
    assert list(days.values()) == list(range(1, 29))
    assert (min(days), max(days), once in days, days.get("2028-02-29", 16)) == (start, end, True, 16)


@pytest.mark.parametrize(("replace", "published"), [(False, 1), (True, 2)])
def test_two_people_publishing_at_once_leave_one_menu_in_force(transactional_db, in_hotel, replace, published):
    drafts = [add_tiny_menu(name=name).pk for name in ("One", "Other")]
    together, outcomes = threading.Barrier(2), []

    def meet_at_the_lock(execute, sql, *rest):
        if "BEGIN" in sql or "FOR NO KEY UPDATE" in sql:
            connection.execute_wrappers.clear()
            together.wait(30)
        return execute(sql, *rest)

    def press_publish(key):
        connection.execute_wrappers.append(meet_at_the_lock)
        try:
            with hotel_scope(in_hotel):
                outcomes.append(publish(Menu.objects.get(pk=key), by=None, replace=replace))
        except ValidationError as refusal:
            outcomes.append(refusal.code)
        finally:
            connection.close()

    threads = [threading.Thread(target=press_publish, args=[key]) for key in drafts]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(outcomes) == 2 and outcomes.count("in_force") == 2 - published
    assert Version.objects.count() == published
    assert list(ServiceDay.objects.values_list("version", flat=True)) == [Version.objects.first().pk] * 7
