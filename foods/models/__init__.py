from foods.models.changes import Change
from foods.models.composition import AllergenStatus, Origin
from foods.models.dishes import Dish, DishPart, ExchangeGroup, GroupPortion
from foods.models.ingredients import Ingredient, LibraryFood, Price, Unit
from foods.models.recipes import Recipe, RecipeLine
from foods.models.reference import Allergen, Nutrient
from foods.models.terms import Course, Family, FoodGroup, Meal, Tag

__all__ = [
    "Allergen",
    "AllergenStatus",
    "Change",
    "Course",
    "Dish",
    "DishPart",
    "ExchangeGroup",
    "Family",
    "FoodGroup",
    "GroupPortion",
    "Ingredient",
    "LibraryFood",
    "Meal",
    "Nutrient",
    "Origin",
    "Price",
    "Recipe",
    "RecipeLine",
    "Tag",
    "Unit",
]
