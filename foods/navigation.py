from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.navigation import Link, Section
from menuplanning.hotels.roles import Role

LINKS = [
    Link(Section.CATALOGUE, 10, _("Dishes"), "admin:foods_dish_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 20, _("Recipes"), "admin:foods_recipe_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 30, _("Ingredients"), "admin:foods_ingredient_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 35, _("Library"), "foods:library", Role.CHEF),
    Link(Section.CATALOGUE, 40, _("Prices"), "admin:foods_price_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 60, _("Data health"), "foods:health", Role.CHEF),
    Link(Section.CATALOGUE, 45, _("Price changes"), "foods:price_moves", Role.CHEF),
    Link(Section.CATALOGUE, 70, _("History"), "foods:history", Role.CHEF),
    Link(Section.CATALOGUE, 79, _("Tags"), "admin:foods_tag_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 80, _("Families"), "admin:foods_family_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 81, _("Food groups"), "admin:foods_foodgroup_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 82, _("Courses"), "admin:foods_course_changelist", Role.CHEF),
    Link(Section.CATALOGUE, 83, _("Meals"), "admin:foods_meal_changelist", Role.CHEF),
    Link(Section.PLATFORM, 30, _("Library"), "admin:foods_libraryfood_changelist", None),
    Link(Section.PLATFORM, 40, _("Nutrients"), "admin:foods_nutrient_changelist", None),
    Link(Section.PLATFORM, 41, _("Allergens"), "admin:foods_allergen_changelist", None),
]
