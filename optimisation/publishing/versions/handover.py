"""What staff must hear of a day that they may already have read. A correction of the menu loses none of it."""

import datetime
from collections.abc import Mapping, Sequence

from menuplanning.hotels.tenancy import current_hotel
from optimisation.publishing.cards import CHANGES, NEWS, Card, DayPlan, Declared, DishNews, MealChange, dishes_of
from optimisation.publishing.models import PublishedDish, ServiceDay
from optimisation.publishing.schedule import days_between
from optimisation.publishing.served_days import read_days
from optimisation.publishing.versions.day_changes import changes_between

DAYS_REMEMBERED = datetime.timedelta(56)


class Handover:
    """From the days that a new version displaces to its own, and from the withdrawn menus of the same `targets`."""

    def __init__(self, displaced: Sequence[ServiceDay], cards: Mapping[str, Card], targets: int) -> None:
        self.cards, self.before = cards, {day.date: day for day in displaced}
        self.old_cards = {version.pk: version.cards() for version in {day.version for day in displaced}}
        self.told: dict[str, Declared] = {}
        for day in displaced:
            news = NEWS.read(day.news)
            for code in cards.keys() & dishes_of(day.meals):
                told = news.get(code, DishNews()).mildest or self.old_cards[day.version_id][code].declared
                self.told[code] = told.mildest_with(self.told.get(code, told))
        today = current_hotel().today()
        withdrawn = PublishedDish.objects.filter(
            version__publication__targets=targets,
            version__publication__withdrawn_at__isnull=False,
            version__last_date__gte=today,
        )
        for dish in withdrawn:
            if dish.code in cards:
                told = dish.card.declared
                self.told[dish.code] = told.mildest_with(self.told.get(dish.code, told))
        if self.told:
            past = days_between(today - DAYS_REMEMBERED, today - datetime.timedelta(1), targets)
            served = {dish.card.label.code: dish.declared for day in read_days(past) for dish in day.dishes}
            # A warning with which the dish was last served is no news any more.
            self.told = {code: told.with_warnings_of(served.get(code, told)) for code, told in self.told.items()}

    def news(self, meals: DayPlan) -> dict[str, DishNews]:
        told = {code: self.told[code] for code in dishes_of(meals) if code in self.told}
        return {code: DishNews(mildest=each) for code, each in told.items() if each != self.cards[code].declared}

    def changes(self, date: datetime.date, meals: DayPlan) -> list[MealChange]:
        """The earlier ones too, but for those that a new one overtakes."""
        if not (old := self.before.get(date)):
            return []
        new = changes_between(old.meals, self.old_cards[old.version_id], meals, self.cards)

        def overtakes(later: MealChange, earlier: MealChange) -> bool:
            same = (later.meal.code, later.dish.code) == (earlier.meal.code, earlier.dish.code)
            return same and (later.kind != "recipe" or earlier.kind == "recipe")

        return [each for each in CHANGES.read(old.changes) if not any(overtakes(later, each) for later in new)] + new

    def notes(self, date: datetime.date, publication: int) -> list[str]:
        old = self.before.get(date)
        return old.notes if old and old.version.publication_id == publication else []
