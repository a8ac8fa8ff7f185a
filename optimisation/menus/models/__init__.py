from optimisation.menus.models.frozen import FrozenProblem
from optimisation.menus.models.menu import Menu, MenuDish

__all__ = ["FrozenProblem", "Menu", "MenuDish"]
