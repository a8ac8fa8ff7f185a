"""Published menus, and what staff, the kitchen, the buyer and guests make of them."""
