"""A serving's cost, nutrients and allergens, derived from recipes and prices. Nothing here is stored."""

from foods.figures.catalogue import Catalogue, Figures
from foods.figures.contents import Contents, IngredientAmount
from foods.figures.costing import COST_PRECISION, IMPOSSIBLE_COST, Cost, MeanCost
from foods.figures.gaps import Gap
from foods.figures.price_book import PriceBook, Quote

__all__ = [
    "COST_PRECISION",
    "IMPOSSIBLE_COST",
    "Catalogue",
    "Contents",
    "Cost",
    "Figures",
    "Gap",
    "IngredientAmount",
    "MeanCost",
    "PriceBook",
    "Quote",
]
