from django.urls import path
from rest_framework.routers import SimpleRouter

from foods.api import catalogue, imports, prices, terms

router = SimpleRouter(use_regex_path=False)
router.register("dishes", catalogue.DishViewSet)
router.register("recipes", catalogue.RecipeViewSet)
router.register("ingredients", catalogue.IngredientViewSet)
router.register("prices", prices.PriceViewSet)
router.register("meals", terms.MealViewSet)
router.register("courses", terms.CourseViewSet)
router.register("groups", terms.FoodGroupViewSet)
router.register("families", terms.FamilyViewSet)
router.register("tags", terms.TagViewSet)
router.register("nutrients", terms.NutrientViewSet)
router.register("allergens", terms.AllergenViewSet)
urlpatterns = [*router.urls, path("imports/", imports.ImportView.as_view(), name="imports")]
