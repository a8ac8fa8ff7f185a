"""What stands between a hotel and a plan: the findings of data health by their cause, each with a way to mend many."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from foods.figures.gaps import Gap
from foods.importing.resources.dishes import UNSORTED
from foods.models import Course, Dish, Recipe
from foods.upkeep.health import Finding, FindingsByRow, Health
from foods.upkeep.serving import unserved_recipes
from menuplanning.hotels.navigation import admin_reverse
from menuplanning.hotels.tenancy import hotel_reverse


@dataclass(frozen=True)
class Obstacle:
    title: str
    advice: str
    # How many dishes it keeps out of planning.
    dishes: int
    # Each leads to the field to fill in.
    rows: list[Finding] = field(default_factory=list)
    action: str = ""
    url: str = ""


def obstacles_in(health: Health) -> list[Obstacle]:
    """The largest effect first."""
    by_cause: dict[str, FindingsByRow] = defaultdict(FindingsByRow)
    for gap, dish in health.gaps:
        by_cause[_cause_of(gap)].add(gap.row, gap.anchor, gap.message, dish)
    found = []
    for cause, findings in by_cause.items():
        rows, (title, advice, *way) = findings.widest_first(), _wording()[cause]
        found.append(Obstacle(title, advice, len({dish for row in rows for dish in row.dishes}), rows, *way))
    if count := unserved_recipes().count():
        title, advice = (
            _("Recipes that no dish serves"),
            _("Menus are made of dishes. Give each a course and its meals."),
        )
        found.append(Obstacle(title, advice, count, [], _("Serve them as dishes"), hotel_reverse("foods:serve")))
    unsorted = Course.objects.filter(code=UNSORTED).first()
    if unsorted and (count := unsorted.dishes.filter(archived=False).count()):
        title, advice = _("Dishes with no course"), _("Tick those of one course and choose “Change together”.")
        url = f"{admin_reverse('admin:foods_dish_changelist')}&course__id__exact={unsorted.pk}"
        found.append(Obstacle(title, advice, count, [], _("Sort them"), url))
    return sorted(found, key=lambda obstacle: -obstacle.dishes)


def _cause_of(gap: Gap) -> str:
    if isinstance(gap.row, Recipe):
        return "recipe"
    if isinstance(gap.row, Dish):
        return {"price": "cost", "meals": "meals"}.get(gap.figure, "dish")
    return "price" if gap.anchor == "prices-group" else "nutrients" if "nutrients" in gap.anchor else "weight"


def _wording() -> dict[str, tuple[str, ...]]:
    """By cause: the title, the advice and, where many can be mended at once, that action with its address."""
    importing, dishes = (admin_reverse(f"admin:{name}_changelist") for name in ("importing_upload", "foods_dish"))
    only_limits = _("Only targets that limit nutrients need them.")
    return {
        "price": (
            _("Ingredients with no price"),
            _("If your price list has one under another name, tick both among the ingredients and merge them."),
            _("Import a price list"),
            importing,
        ),
        "nutrients": (
            _("Ingredients that lack nutrients"),
            only_limits,
            _("Match them"),
            hotel_reverse("foods:match") + "?then_health",
        ),
        "weight": (_("Ingredients that cannot be weighed"), _("Give the weight of a piece, or the density.")),
        "recipe": (_("Recipes that lack a figure"), _("Each link leads to what is missing.")),
        "cost": (_("Dishes with no cost"), _("Choose a recipe for each, or type what a serving costs.")),
        "dish": (_("Dishes that lack nutrients"), only_limits, _("Import a sheet of dishes"), importing),
        "meals": (_("Dishes at no meal"), _("Tick them and choose “Change together”."), _("Open the dishes"), dishes),
    }
