"""Published menus, covers and kitchen sheets in the API."""
