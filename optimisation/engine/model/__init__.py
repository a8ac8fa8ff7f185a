"""The whole model in Pyomo. docs/model.md sets each rule beside its formula.

`frame` holds the variables, `constraints`, `scenario_rows` and `goals` the rows, and `whole.MenuModel` solves them.
"""
