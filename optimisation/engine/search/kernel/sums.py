"""What differs between set menus and menus with stations. The kernel is compiled once for each, when first needed."""

from . import set_menus, stations
from .compiling import by_stations

# (t, s, first, second): whether a move is worth evaluating at all.
may_try = by_stations(set_menus.may_try, stations.may_try)
# (t, s, first, second): two replacements in the form that the next functions take. (t, day): the form of none.
effects_of = by_stations(set_menus.effects_of, stations.effects_of)
no_effect = by_stations(set_menus.no_effect, stations.no_effect)
# (t, s, first, second): the change in the part of the cost that depends on shares.
share_cost_change = by_stations(set_menus.share_cost_change, stations.share_cost_change)
# (t, s, totals, column, first, second): a vector of totals after both effects, or after those of one replacement.
rows_after = by_stations(set_menus.rows_after, stations.rows_after)
rows_after_one = by_stations(set_menus.rows_after_one, stations.rows_after_one)
scenario_after = by_stations(set_menus.scenario_after, stations.scenario_after)
# (t, s, change) and (t, s, day): follow a change that has been made to the servings.
note_replacement = by_stations(set_menus.note_replacement, stations.note_replacement)
note_new_day = by_stations(set_menus.note_new_day, stations.note_new_day)
# (t, s, day): sum a day afresh.
add_up_rows = by_stations(set_menus.add_up_rows, stations.add_up_rows)
add_up_scenarios = by_stations(set_menus.add_up_scenarios, stations.add_up_scenarios)
# (t, s, day): whether to distrust the verdict on scenario totals that have drifted.
needs_fresh_sums = by_stations(set_menus.needs_fresh_sums, stations.needs_fresh_sums)
# (t, s, day, old, bits): a free serving of the day for `old` to change places with, or nothing.
partner_in_course = by_stations(set_menus.partner_in_course, stations.partner_in_course)
partner_in_day = by_stations(set_menus.partner_in_day, stations.partner_in_day)
