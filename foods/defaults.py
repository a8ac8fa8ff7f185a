"""What every installation and every new hotel starts with. The Greek names are model-translated."""

from typing import Any

from foods.models import Allergen, Course, FoodGroup, Meal, Nutrient
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.tenancy import hotel_scope

# Energy factors: Regulation (EU) 1169/2011, Annex XIV.
NUTRIENTS = [
    ("energy", "Energy", "kcal", None),
    ("protein", "Protein", "g", 4),
    ("carbohydrate", "Carbohydrate", "g", 4),
    ("sugars", "Sugars", "g", 4),
    ("fat", "Fat", "g", 9),
    ("saturated_fat", "Saturated fat", "g", 9),
    ("fibre", "Fibre", "g", 2),
    ("sodium", "Sodium", "mg", None),
    ("carbon", "Carbon footprint", "kg CO2e", None),
]

# Regulation (EU) 1169/2011, Annex II; FALCPA 2004 and the FASTER Act 2021.
ALLERGENS = [
    ("gluten", "Gluten", "Γλουτένη", True, False),
    ("wheat", "Wheat", "Σιτάρι", False, True),
    ("crustaceans", "Crustaceans", "Καρκινοειδή", True, True),
    ("eggs", "Eggs", "Αυγά", True, True),
    ("fish", "Fish", "Ψάρια", True, True),
    ("peanuts", "Peanuts", "Αραχίδες", True, True),
    ("soybeans", "Soybeans", "Σόγια", True, True),
    ("milk", "Milk", "Γάλα", True, True),
    ("nuts", "Tree nuts", "Καρποί με κέλυφος", True, True),
    ("celery", "Celery", "Σέλινο", True, False),
    ("mustard", "Mustard", "Σινάπι", True, False),
    ("sesame", "Sesame", "Σουσάμι", True, True),
    ("sulphites", "Sulphites", "Θειώδη", True, False),
    ("lupin", "Lupin", "Λούπινο", True, False),
    ("molluscs", "Molluscs", "Μαλάκια", True, False),
    # Named under gluten and tree nuts: see foods.allergens.KINDS.
    ("rye", "Rye", "Σίκαλη", False, False),
    ("barley", "Barley", "Κριθάρι", False, False),
    ("oats", "Oats", "Βρώμη", False, False),
    ("spelt", "Spelt", "Ντίνκελ", False, False),
    ("khorasan", "Khorasan wheat", "Σιτάρι χορασάν", False, False),
    ("almonds", "Almonds", "Αμύγδαλα", False, False),
    ("hazelnuts", "Hazelnuts", "Φουντούκια", False, False),
    ("walnuts", "Walnuts", "Καρύδια", False, False),
    ("cashews", "Cashews", "Κάσιους", False, False),
    ("pecans", "Pecans", "Πεκάν", False, False),
    ("brazil_nuts", "Brazil nuts", "Καρύδια Βραζιλίας", False, False),
    ("pistachios", "Pistachios", "Φιστίκια Αιγίνης", False, False),
    ("macadamias", "Macadamias", "Μακαντάμια", False, False),
]

MEALS = [
    ("breakfast", "Breakfast", "Πρωινό"),
    ("brunch", "Brunch", "Δεκατιανό"),
    ("lunch", "Lunch", "Μεσημεριανό"),
    ("supper", "Afternoon snack", "Απογευματινό"),
    ("dinner", "Dinner", "Βραδινό"),
]

COURSES = [
    ("soup", "Soup", "Σούπα"),
    ("main", "Main", "Κυρίως πιάτο"),
    ("vegetable", "Vegetable", "Λαχανικά"),
    ("starch", "Starch", "Συνοδευτικό"),
    ("cereal", "Cereal", "Δημητριακά"),
    ("egg", "Egg", "Αυγά"),
    ("snack", "Snack", "Σνακ"),
    ("bread", "Bread", "Ψωμί"),
    ("dairy", "Dairy", "Γαλακτοκομικά"),
    ("fruit", "Fruit", "Φρούτα"),
    ("dessert", "Dessert", "Επιδόρπιο"),
]

# Added when the starter catalogue or a way of serving needs them: code, name, Greek name and position.
SERVICE_COURSES = [
    ("starter", "Starter", "Ορεκτικό", 0),
    ("salad", "Salad", "Σαλάτα", 1),
    ("plate", "Main with sides", "Κυρίως με συνοδευτικά", 2),
    ("grill", "Grill", "Σχάρα", 2),
    ("side", "Hot vegetables", "Ζεστά λαχανικά", 3),
    ("kids", "For children", "Για παιδιά", 5),
    ("hot_breakfast", "Hot breakfast", "Ζεστό πρωινό", 6),
    ("pastry", "Pastry", "Αρτοσκευάσματα", 8),
    ("staple", "Every day", "Καθημερινά", 12),
    ("drink", "Drink", "Ποτό", 13),
]

# Days between repeats. Bread, drinks and the like may come daily.
USUAL_GAPS = {
    **dict.fromkeys(["soup", "starter", "main", "plate", "grill", "dessert"], 7),
    **dict.fromkeys(["vegetable", "salad", "side", "starch", "kids", "snack"], 3),
    **dict.fromkeys(["cereal", "egg", "hot_breakfast", "pastry", "dairy", "fruit"], 2),
}

GROUPS = [
    ("vegetables", "Vegetables", "Λαχανικά"),
    ("fruits", "Fruit", "Φρούτα"),
    ("cereals", "Cereals", "Δημητριακά"),
    ("dairy", "Dairy", "Γαλακτοκομικά"),
    ("snacks", "Snacks", "Σνακ"),
    ("potatoes", "Potatoes", "Πατάτες"),
    ("red_meat", "Red meat", "Κόκκινο κρέας"),
    ("white_meat", "White meat", "Λευκό κρέας"),
    ("eggs", "Eggs", "Αυγά"),
    ("fish", "Fish", "Ψάρια"),
    ("legumes", "Legumes", "Όσπρια"),
    ("sweets", "Sweets", "Γλυκά"),
]


def add_reference_tables(using: str, apps: Any = None, **_: Any) -> None:
    """Fill the two shared tables while they are empty, so that a platform admin's changes last."""
    if apps is not None and "foods" not in apps.app_configs:
        return
    if not Nutrient.objects.using(using).exists():
        Nutrient.objects.using(using).bulk_create(
            Nutrient(code=code, name=name, unit=unit, kcal_per_unit=kcal, position=position)
            for position, (code, name, unit, kcal) in enumerate(NUTRIENTS)
        )
    if not Allergen.objects.using(using).exists():
        Allergen.objects.using(using).bulk_create(
            Allergen(code=code, name=name, names={"el": greek}, in_eu_list=eu, in_us_list=us, position=position)
            for position, (code, name, greek, eu, us) in enumerate(ALLERGENS)
        )


def add_kitchen_terms(instance: Hotel, created: bool, raw: bool, **_: Any) -> None:
    if not created or raw:
        return
    with hotel_scope(instance):
        for model, terms in ((Meal, MEALS), (Course, COURSES), (FoodGroup, GROUPS)):
            model.objects.bulk_create(
                model(code=code, name=name, names={"el": greek}, position=position)  # type: ignore[misc]
                for position, (code, name, greek) in enumerate(terms, 1)
            )
        for gap in set(USUAL_GAPS.values()):
            Course.objects.filter(code__in=[code for code in USUAL_GAPS if USUAL_GAPS[code] == gap]).update(
                usual_gap=gap
            )


def add_service_courses() -> None:
    """Give the current hotel those that it lacks. Targets that have no rule for them do not serve them."""
    known = set(Course.objects.values_list("code", flat=True))
    Course.objects.bulk_create(
        Course(
            code=code, name=name, names={"el": greek}, position=at, usual_gap=USUAL_GAPS.get(code, 1), on_request=True
        )
        for code, name, greek, at in SERVICE_COURSES
        if code not in known
    )
