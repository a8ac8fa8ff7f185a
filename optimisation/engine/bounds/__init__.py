"""True bounds. docs/engine.md derives those of set menus, and docs/model.md those of `by_stations`."""
