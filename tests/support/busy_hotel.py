"""A hotel with a row in every table, for tests that must miss none."""

import datetime
from decimal import Decimal

from django.db.models import F, Value
from django.db.models.functions import Concat

from foods.importing.models import Upload
from foods.models import Allergen, Course, Dish, Family, FoodGroup, Ingredient, Meal, Price, Recipe, Tag
from foods.upkeep.history import record_changes
from menuplanning.accounts.members import invite
from menuplanning.accounts.tokens import issue_token
from menuplanning.hotels.tenancy import hotel_scope
from menuplanning.operations.backups import rows_of
from menuplanning.operations.whole_hotel import tables_of
from optimisation.kitchen.models import Covers
from optimisation.menus.edits.locks import lock_meals
from optimisation.planning.business.assumptions import set_terms
from optimisation.planning.models import Run
from optimisation.planning.studies.actions import start_budget_study, start_study
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board, GuestLink
from optimisation.targets.models import Targets
from tests.support.cast import add_member
from tests.support.kitchen import add_tiny_catalogue, add_tiny_menu, add_tiny_targets


def fill_hotel(hotel, mark):
    """Every name in the hotel starts with `mark`. Returns its manager."""
    manager = add_member(hotel, "manager", f"{mark}-manager")
    add_member(hotel, "staff", f"{mark}-waiter")
    with hotel_scope(hotel):
        add_tiny_catalogue()
        targets = _add_targets_with_every_rule()
        for model in (Dish, Recipe, Ingredient, Meal, Course, FoodGroup, Family, Tag, Targets, Board):
            model.objects.update(name=Concat(Value(f"{mark} "), F("name")))
        Price.objects.update(supplier=f"{mark} supplier")
        targets.refresh_from_db()
        record_changes(Dish.objects.all(), by=manager)

        menu = add_tiny_menu(hotel.today() - datetime.timedelta(1), targets, name=f"{mark} menu")
        lock_meals(menu, 1, revision=menu.revision, by=manager)
        menu.refresh_from_db()
        publish(menu, by=manager, reason=f"{mark} reason")
        board = Board.objects.get(code="FB")
        Covers.objects.create(date=hotel.today(), board=board, guests=20)
        GuestLink.objects.create(place=f"{mark} terrace")
        GuestLink.objects.create(place=f"{mark} calendar", kind="feed")
        set_terms(usual_guests={board: 9}, revenues={board: (Decimal(25), None)}, fixed_costs=(Decimal(99), None))

        run = {"targets": targets, "start_date": menu.start_date, "frozen": menu.frozen, "seed": 1, "seconds": 1}
        Run.objects.create(name=f"{mark} estimate", kind=Run.Kind.ESTIMATE, source=menu, **run)
        Run.objects.create(name=f"{mark} run", **run)
        start_study(targets, menu.start_date, by=manager, draws=1, limits={"max": (0.05,)})
        start_budget_study(targets, menu.start_date, by=manager, budgets=[4, 5])
        Upload.objects.create(kind="dishes", filename=f"{mark}.csv", content=b"code,name\n\xce", by=manager)
        invite(name=f"{mark} cook", role="chef", by=manager)
        issue_token(manager, f"{mark} till")
    assert [rows.model for rows in tables_of(hotel) if not rows.exists()] == [], "give the new table a row here"
    return manager


def _add_targets_with_every_rule():
    targets, salad, lunch = add_tiny_targets(), Dish.objects.get(code="salad"), Meal.objects.get(code="lunch")
    salad.families.add(Family.objects.create(code="salads", name="Salads", max_per_day=2))
    salad.equivalents.add(Dish.objects.get(code="main-1"))
    lupin = Allergen.objects.get(code="lupin")
    targets.excluded_allergens.add(lupin)
    targets.pins.create(day=1, meal=lunch, dish=salad)
    targets.choice_rules.create(name="Lupin-free", course=salad.course).free_from.add(lupin)
    theme = targets.themes.create(name="A salad at lunch")
    theme.meals.add(lunch)
    theme.tags.add(salad.tags.create(code="fresh", name="Fresh"))
    plate = Dish.objects.create(code="plate", name="Plate", course=salad.course, archived=True)
    plate.parts.create(part=salad)
    targets.standing_items.create(meal=lunch, dish=plate)
    targets.weekly_dishes.add(plate)
    theme.dishes.add(salad)
    theme.courses.add(salad.course)
    theme.families.set(salad.families.all())
    theme.groups.add(FoodGroup.objects.get(code="vegetables"))
    return targets


def everything_of(hotel):
    def columns(model):
        return [field.attname for field in model._meta.concrete_fields]

    return {rows.model._meta.label: list(rows_of(rows, columns(rows.model))) for rows in tables_of(hotel)}
