from optimisation.menus.models.change import Change
from optimisation.menus.models.frozen import FrozenProblem
from optimisation.menus.models.menu import Menu, MenuDish

__all__ = ["Change", "FrozenProblem", "Menu", "MenuDish"]
