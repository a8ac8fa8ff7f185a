from foods.admin import dishes, ingredients, platform, prices, recipes, terms

__all__ = ["dishes", "ingredients", "platform", "prices", "recipes", "terms"]
