from optimisation.menus.sheets.reading import import_menu, read_menu
from optimisation.menus.sheets.writing import menu_rows

__all__ = ["import_menu", "menu_rows", "read_menu"]
