"""Foods whose allergens give away an animal that their origin leaves out. Their diet tags follow the allergens."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from foods.allergens import CONTAINS, OF_ORIGIN
from foods.figures import Catalogue
from foods.models import Dish, Ingredient, Origin
from foods.upkeep.health import DoubtfulFigure


def doubts(catalogue: Catalogue) -> Iterator[DoubtfulFigure]:
    names = {allergen.code: allergen.local_name for allergen in catalogue.allergens}
    foods: list[Ingredient | Dish] = [*catalogue.ingredients.values()]
    foods += Dish.objects.filter(recipe=None, origin__in=[Origin.PLANT, Origin.HONEY])
    for food in foods:
        if food.origin in (Origin.PLANT, Origin.HONEY) and not food.archived:
            found = [code for codes in OF_ORIGIN.values() for code in codes if food.allergens.get(code) == CONTAINS]
            if found:
                values = {"origin": food.get_origin_display(), "names": ", ".join(names[code] for code in found)}
                yield DoubtfulFigure(
                    food, "id_origin", _("Its origin is “%(origin)s”, but it contains: %(names)s.") % values
                )
