"""Rules that can be saved but would do nothing, which is hardly ever what was meant."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from optimisation.targets.models import Targets


def idle_rules(targets: Targets) -> Iterator[str]:
    served = set(targets.meal_rules.filter(served=True).values_list("meal", flat=True))
    has_main_meal = targets.meal_rules.filter(served=True, main=True).exists()
    for choice in targets.choice_rules.prefetch_related("free_from"):
        if not (choice.diet or choice.free_from.all()):
            yield _("The choice “%(name)s” names no diet and no allergen, so every dish meets it.") % {"name": choice}
        elif not has_main_meal:
            yield _("The choice “%(name)s” does nothing, since no main meal is served.") % {"name": choice}
    for theme in targets.themes.prefetch_related("meals"):
        meals = theme.meals.all()
        if meals and served.isdisjoint(meal.pk for meal in meals):
            message = _("The theme “%(name)s” does nothing, since these targets do not serve %(meals)s.")
            yield message % {"name": theme, "meals": ", ".join(meal.local_name for meal in meals)}
