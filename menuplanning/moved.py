"""Released names that have since moved. Each still works, and warns with its new place.

    "old.module": "new.module"                           a package takes its modules along
    "module:name": "other.module:other"
    "module:Class.attribute": "module:Class.other"       where the class is today
    "module:function(keyword)": "other"                  likewise; also a class or a method

`menuplanning.forwarding` serves them, and tests/test_released_names.py finds any that is missing here.
"""

# fmt: off
MOVED: dict[str, str] = {
    "foods.admin.figures": "foods.admin.live_figures",
    "foods.admin.looks": "foods.admin.sections",
    "foods.api.composition:Names": "foods.api.composition:TranslatedNames",
    "foods.copying": "foods.upkeep.copying",
    "foods.figures:GRAVEST_FIRST": "foods.allergens:GRAVEST_FIRST",
    "foods.forms.numbers": "menuplanning.hotels.amounts",
    "foods.health": "foods.upkeep.health",
    "foods.history": "foods.upkeep.history",
    "foods.history_wording": "foods.upkeep.history_wording",
    "foods.importing.amounts": "foods.importing.values.nutrient_amounts",
    "foods.importing.faults:Fault": "foods.importing.faults:SheetFault",
    "foods.importing.fdc.shapes": "foods.importing.fdc.food_records",
    "foods.importing.fields": "foods.importing.columns.fields",
    "foods.importing.fields:Reading": "foods.importing.columns.fields:HeadingMeaning",
    "foods.importing.headings": "foods.importing.columns.headings",
    "foods.importing.lookup": "foods.importing.values.lookup",
    "foods.importing.management.commands.benchmark_import": (
        "optimisation.benchmark.management.commands.benchmark_import"
    ),
    "foods.importing.mapping": "foods.importing.columns.mapping",
    "foods.importing.nutrients": "foods.importing.columns.nutrients",
    "foods.importing.packs": "foods.importing.values.packs",
    "foods.importing.packs:Pack": "foods.importing.values.packs:PackSize",
    "foods.importing.quantities": "foods.importing.values.quantities",
    "foods.importing.resources:DishResource": "foods.importing.resources.dishes:DishResource",
    "foods.importing.resources:FamilyResource": "foods.importing.resources.families:FamilyResource",
    "foods.importing.resources:IngredientResource": "foods.importing.resources.ingredients:IngredientResource",
    "foods.importing.resources:Kind": "foods.importing.kinds:Kind",
    "foods.importing.resources:LibraryResource": "foods.importing.resources.library:LibraryResource",
    "foods.importing.resources:PriceResource": "foods.importing.resources.prices:PriceResource",
    "foods.importing.resources:RESOURCES": "foods.importing.registry:RESOURCES",
    "foods.importing.resources:RecipeResource": "foods.importing.resources.recipes:RecipeResource",
    "foods.importing.resources:SheetResource": "foods.importing.resources.base:SheetResource",
    "foods.importing.tables.limits": "foods.importing.tables.size_limits",
    "foods.importing.tables.looks": "foods.importing.tables.cell_formats",
    "foods.importing.tables.reading": "foods.importing.tables.file_types",
    "foods.importing.tables.totals": "foods.importing.tables.total_rows",
    "foods.importing.tables.totals:Totals": "foods.importing.tables.total_rows:TotalsDetector",
    "foods.importing.tables:Fault": "foods.importing.faults:SheetFault",
    "foods.importing.widgets": "foods.importing.values.widgets",
    "foods.importing.widgets:Code": "foods.importing.values.widgets:CodeText",
    "foods.importing.widgets:Servings": "foods.importing.values.widgets:PortionCount",
    "foods.importing.writing": "foods.importing.tables.writing",
    "foods.keeping": "foods.upkeep.bulk_actions",
    "foods.management.commands.benchmark_library_search": (
        "optimisation.benchmark.management.commands.benchmark_library_search"
    ),
    "foods.price_moves": "foods.upkeep.price_moves",
    "foods.price_updates": "foods.upkeep.price_updates",
    "foods.views:library": "foods.library.views:library",
    "menuplanning.api.errors:Conflict": "menuplanning.api.errors:StateConflict",
    "menuplanning.api.serializers:Choice": "menuplanning.api.serializers:OneOf",
    "menuplanning.home": "menuplanning.data_folder",
    "menuplanning.operations.health": "menuplanning.operations.healthz",
    "menuplanning.operations.load": "optimisation.benchmark.load",
    "menuplanning.operations.load.measuring": "optimisation.benchmark.load.stages",
    "menuplanning.operations.management.commands.benchmark_load": (
        "optimisation.benchmark.management.commands.benchmark_load"
    ),
    "optimisation.benchmark.measuring:Run": "optimisation.benchmark.measuring:Measurement",
    "optimisation.benchmark.parts": "optimisation.benchmark.suites",
    "optimisation.engine.arguments": "optimisation.engine.commands.arguments",
    "optimisation.engine.bounds.columns": "optimisation.engine.bounds.day_columns",
    "optimisation.engine.bounds.coupling:LagrangianRelaxation(link)": "constraint",
    "optimisation.engine.bounds.coupling:LagrangianRelaxation.bound(prices)": "multipliers",
    "optimisation.engine.bounds.coupling:LagrangianRelaxation.costs(prices)": "multipliers",
    "optimisation.engine.bounds.coupling:LagrangianRelaxation.link": (
        "optimisation.engine.bounds.coupling:LagrangianRelaxation.constraint"
    ),
    "optimisation.engine.bounds.day_columns:Columns(prices)": "multipliers",
    "optimisation.engine.bounds.day_columns:Columns.add(plan)": "assignment",
    "optimisation.engine.bounds.day_columns:Columns.estimate(prices)": "multipliers",
    "optimisation.engine.bounds.day_columns:Columns.priced(prices)": "multipliers",
    "optimisation.engine.bounds.day_columns:Columns.prices": (
        "optimisation.engine.bounds.day_columns:Columns.multipliers"
    ),
    "optimisation.engine.bounds.day_model:AverageDay.prices": (
        "optimisation.engine.bounds.day_model:AverageDay.multipliers"
    ),
    "optimisation.engine.bounds.highs:Session": "optimisation.engine.bounds.highs:HighsSession",
    "optimisation.engine.bounds.links": "optimisation.engine.bounds.coupling",
    "optimisation.engine.bounds.links:Relaxation": "optimisation.engine.bounds.coupling:LagrangianRelaxation",
    "optimisation.engine.bounds.prover:Prover(team)": "search",
    "optimisation.engine.bounds.prover:Prover.prices": "optimisation.engine.bounds.prover:Prover.multipliers",
    "optimisation.engine.bounds.prover:Prover.team": "optimisation.engine.bounds.prover:Prover.search",
    "optimisation.engine.checker.linking_rules": "optimisation.engine.checker.coupling_rules",
    "optimisation.engine.checker.linking_rules:LinkingRules": (
        "optimisation.engine.checker.coupling_rules:CouplingRules"
    ),
    "optimisation.engine.cli": "optimisation.engine.commands.solve_cli",
    "optimisation.engine.confidence": "optimisation.engine.uncertainty.confidence",
    "optimisation.engine.conflicts.changes": "optimisation.engine.conflicts.loosening",
    "optimisation.engine.conflicts.changes:DISH_SETS": "optimisation.engine.conflicts.released:DISH_SETS",
    "optimisation.engine.conflicts.changes:LISTS": "optimisation.engine.conflicts.released:LISTS",
    "optimisation.engine.conflicts.changes:SWITCHES": "optimisation.engine.conflicts.released:SWITCHES",
    "optimisation.engine.conflicts.narrowing": "optimisation.engine.conflicts.irreducible_set",
    "optimisation.engine.conflicts.narrowing:LET_GO_FIRST": "optimisation.engine.conflicts.released:LET_GO_FIRST",
    "optimisation.engine.conflicts.narrowing:ROUTINE": "optimisation.engine.conflicts.released:ROUTINE",
    "optimisation.engine.conflicts.pins:ONLY_WORSEN": "optimisation.engine.conflicts.released:ONLY_WORSEN",
    "optimisation.engine.model.rules": "optimisation.engine.model.constraints",
    "optimisation.engine.model.solvers:Answer": "optimisation.engine.model.solvers:SolverOutcome",
    "optimisation.engine.model.uncertainty": "optimisation.engine.model.scenario_rows",
    "optimisation.engine.risk": "optimisation.engine.uncertainty.risk",
    "optimisation.engine.scenarios": "optimisation.engine.uncertainty.scenarios",
    "optimisation.engine.search.incumbent:CheckedMenu(plan)": "assignment",
    "optimisation.engine.search.incumbent:CheckedMenu.plan": (
        "optimisation.engine.search.incumbent:CheckedMenu.assignment"
    ),
    "optimisation.engine.search.incumbent:Found": "optimisation.engine.search.incumbent:CheckedMenu",
    "optimisation.engine.search.incumbent:Incumbent.offer(plan)": "assignment",
    "optimisation.engine.search.kernel.annealing:WalkParameters(fall)": "penalty_decrease",
    "optimisation.engine.search.kernel.annealing:WalkParameters(limit_fall)": "limit_decrease",
    "optimisation.engine.search.kernel.annealing:WalkParameters(limit_rise)": "limit_increase",
    "optimisation.engine.search.kernel.annealing:WalkParameters(mending)": "repairing",
    "optimisation.engine.search.kernel.annealing:WalkParameters(rise)": "penalty_increase",
    "optimisation.engine.search.kernel.annealing:WalkParameters._replace(fall)": "penalty_decrease",
    "optimisation.engine.search.kernel.annealing:WalkParameters._replace(limit_fall)": "limit_decrease",
    "optimisation.engine.search.kernel.annealing:WalkParameters._replace(limit_rise)": "limit_increase",
    "optimisation.engine.search.kernel.annealing:WalkParameters._replace(mending)": "repairing",
    "optimisation.engine.search.kernel.annealing:WalkParameters._replace(rise)": "penalty_increase",
    "optimisation.engine.search.kernel.annealing:WalkParameters.fall": (
        "optimisation.engine.search.kernel.annealing:WalkParameters.penalty_decrease"
    ),
    "optimisation.engine.search.kernel.annealing:WalkParameters.limit_fall": (
        "optimisation.engine.search.kernel.annealing:WalkParameters.limit_decrease"
    ),
    "optimisation.engine.search.kernel.annealing:WalkParameters.limit_rise": (
        "optimisation.engine.search.kernel.annealing:WalkParameters.limit_increase"
    ),
    "optimisation.engine.search.kernel.annealing:WalkParameters.mending": (
        "optimisation.engine.search.kernel.annealing:WalkParameters.repairing"
    ),
    "optimisation.engine.search.kernel.annealing:WalkParameters.rise": (
        "optimisation.engine.search.kernel.annealing:WalkParameters.penalty_increase"
    ),
    "optimisation.engine.search.kernel.annealing:walk(pace)": "parameters",
    "optimisation.engine.search.kernel.arrays:State.best_value": "optimisation.engine.search.kernel.arrays:State.best",
    "optimisation.engine.search.kernel.arrays:State.crowd": "optimisation.engine.search.kernel.arrays:State.in_window",
    "optimisation.engine.search.kernel.arrays:State.offers": (
        "optimisation.engine.search.kernel.arrays:State.candidates"
    ),
    "optimisation.engine.search.kernel:ADD": "optimisation.engine.search.released:ADD",
    "optimisation.engine.search.kernel:Change": "optimisation.engine.search.kernel.arrays:Replacement",
    "optimisation.engine.search.kernel:DROP": "optimisation.engine.search.released:DROP",
    "optimisation.engine.search.kernel:MOVE": "optimisation.engine.search.released:MOVE",
    "optimisation.engine.search.kernel:OVERSHOOT_RANK": "optimisation.engine.search.kernel.annealing:OVERSHOOT_VALUE",
    "optimisation.engine.search.kernel:Pace": "optimisation.engine.search.kernel.annealing:WalkParameters",
    "optimisation.engine.search.kernel:REPLACE": "optimisation.engine.search.released:REPLACE",
    "optimisation.engine.search.kernel:REPLACE_COURSE": "optimisation.engine.search.released:REPLACE_COURSE",
    "optimisation.engine.search.kernel:REPLACE_MEAL": "optimisation.engine.search.released:REPLACE_MEAL",
    "optimisation.engine.search.kernel:REPLACE_TWO": "optimisation.engine.search.released:REPLACE_TWO",
    "optimisation.engine.search.kernel:SHORTLIST": "optimisation.engine.search.kernel.moves:CANDIDATES_PER_MOVE",
    "optimisation.engine.search.kernel:STEPS_PER_REWEIGHING": (
        "optimisation.engine.search.kernel.annealing:STEPS_PER_PENALTY_UPDATE"
    ),
    "optimisation.engine.search.kernel:SWAP_MEALS": "optimisation.engine.search.released:SWAP_MEALS",
    "optimisation.engine.search.kernel:TOLERATED": "optimisation.engine.search.kernel.annealing:THRESHOLDS",
    "optimisation.engine.search.kernel:TRADE": "optimisation.engine.search.released:TRADE",
    "optimisation.engine.search.kernel:compiled": "optimisation.engine.search.kernel.compiling:compiled",
    "optimisation.engine.search.kernel:inner": "optimisation.engine.search.kernel.compiling:inner",
    "optimisation.engine.search.kernel:put": "optimisation.engine.search.kernel.updating:put",
    "optimisation.engine.search.kernel:signed": "optimisation.engine.search.kernel.compiling:signed",
    "optimisation.engine.search.kernel:walk": "optimisation.engine.search.kernel.annealing:walk",
    "optimisation.engine.search.lanes": "optimisation.engine.search.kernel.lanes",
    "optimisation.engine.search.parallel:ParallelSearch.consider(plan)": "assignment",
    "optimisation.engine.search.parallel:ParallelSearch.start_annealing(walker)": "thread",
    "optimisation.engine.search.parallel:ParallelSearch.walkers": (
        "optimisation.engine.search.parallel:ParallelSearch.threads"
    ),
    "optimisation.engine.search.replanning": "optimisation.engine.search.rules",
    "optimisation.engine.search.rules:Plan": "optimisation.engine.search.rules:Assignment",
    "optimisation.engine.search.rules:Row": "optimisation.engine.search.rules:LinearRule",
    "optimisation.engine.search.rules:Rules.mask_of(plan)": "assignment",
    "optimisation.engine.search.rules:Rules.plan_of": "optimisation.engine.search.rules:Rules.assignment_of",
    "optimisation.engine.search.search_thread:SearchThread.assignment_of(layout)": "solution",
    "optimisation.engine.search.search_thread:SearchThread.excursion(layout)": "solution",
    "optimisation.engine.search.search_thread:SearchThread.hold(layout)": "solution",
    "optimisation.engine.search.search_thread:SearchThread.layout_of": (
        "optimisation.engine.search.search_thread:SearchThread.solution_of"
    ),
    "optimisation.engine.search.search_thread:SearchThread.overshooting_days(layout)": "solution",
    "optimisation.engine.search.search_thread:SearchThread.plan_of": (
        "optimisation.engine.search.search_thread:SearchThread.assignment_of"
    ),
    "optimisation.engine.search.search_thread:SearchThread.renew_offers": (
        "optimisation.engine.search.search_thread:SearchThread.renew_candidates"
    ),
    "optimisation.engine.search.search_thread:SearchThread.settle": (
        "optimisation.engine.search.search_thread:SearchThread.repair"
    ),
    "optimisation.engine.search.search_thread:SearchThread.solution_of(plan)": "assignment",
    "optimisation.engine.search.search_thread:SearchThread.walk(pace)": "parameters",
    "optimisation.engine.search.search_thread:Solution(value)": "cost",
    "optimisation.engine.search.tables": "optimisation.engine.search.kernel.arrays",
    "optimisation.engine.search.tables:OFFERS": "optimisation.engine.search.kernel.arrays:CANDIDATES",
    "optimisation.engine.search.tables:SLACK": "optimisation.engine.search.flattening:SLACK",
    "optimisation.engine.search.tables:empty_state": "optimisation.engine.search.flattening:empty_state",
    "optimisation.engine.search.tables:tables_of": "optimisation.engine.search.flattening:tables_of",
    "optimisation.engine.search.team": "optimisation.engine.search.parallel",
    "optimisation.engine.search.team:SETTLE_SECONDS_PER_DAY": (
        "optimisation.engine.search.parallel:REPAIR_SECONDS_PER_DAY"
    ),
    "optimisation.engine.search.team:Team": "optimisation.engine.search.released:Team",
    "optimisation.engine.search.tuning:Tuning(excursion_rise)": "excursion_increase",
    "optimisation.engine.search.tuning:Tuning(firmness_step)": "count_factor_step",
    "optimisation.engine.search.tuning:Tuning(goal_heat)": "goal_cost_factor",
    "optimisation.engine.search.tuning:Tuning(least_haste)": "least_update_rate",
    "optimisation.engine.search.tuning:Tuning(limit_rise)": "limit_increase",
    "optimisation.engine.search.tuning:Tuning(mend_odds)": "repair_odds",
    "optimisation.engine.search.tuning:Tuning(mend_rise)": "repair_increase",
    "optimisation.engine.search.tuning:Tuning(mend_temperature)": "repair_temperature",
    "optimisation.engine.search.tuning:Tuning(most_firmness)": "most_count_factor",
    "optimisation.engine.search.tuning:Tuning(offer_floor)": "candidate_floor",
    "optimisation.engine.search.tuning:Tuning(offer_power)": "candidate_power",
    "optimisation.engine.search.tuning:Tuning(rise)": "penalty_increase",
    "optimisation.engine.search.tuning:Tuning.excursion_rise": (
        "optimisation.engine.search.tuning:Tuning.excursion_increase"
    ),
    "optimisation.engine.search.tuning:Tuning.firmness_step": (
        "optimisation.engine.search.tuning:Tuning.count_factor_step"
    ),
    "optimisation.engine.search.tuning:Tuning.goal_heat": "optimisation.engine.search.tuning:Tuning.goal_cost_factor",
    "optimisation.engine.search.tuning:Tuning.least_haste": (
        "optimisation.engine.search.tuning:Tuning.least_update_rate"
    ),
    "optimisation.engine.search.tuning:Tuning.limit_rise": "optimisation.engine.search.tuning:Tuning.limit_increase",
    "optimisation.engine.search.tuning:Tuning.mend_odds": "optimisation.engine.search.tuning:Tuning.repair_odds",
    "optimisation.engine.search.tuning:Tuning.mend_rise": "optimisation.engine.search.tuning:Tuning.repair_increase",
    "optimisation.engine.search.tuning:Tuning.mend_temperature": (
        "optimisation.engine.search.tuning:Tuning.repair_temperature"
    ),
    "optimisation.engine.search.tuning:Tuning.most_firmness": (
        "optimisation.engine.search.tuning:Tuning.most_count_factor"
    ),
    "optimisation.engine.search.tuning:Tuning.offer_floor": "optimisation.engine.search.tuning:Tuning.candidate_floor",
    "optimisation.engine.search.tuning:Tuning.offer_power": "optimisation.engine.search.tuning:Tuning.candidate_power",
    "optimisation.engine.search.tuning:Tuning.rise": "optimisation.engine.search.tuning:Tuning.penalty_increase",
    "optimisation.engine.search.walker": "optimisation.engine.search.search_thread",
    "optimisation.engine.search.walker:Layout": "optimisation.engine.search.search_thread:Solution",
    "optimisation.engine.search.walker:MOVE_SHARES": "optimisation.engine.search.released:MOVE_SHARES",
    "optimisation.engine.search.walker:STEPS_PER_MENDING_CALL": (
        "optimisation.engine.search.search_thread:STEPS_PER_REPAIR_CALL"
    ),
    "optimisation.engine.search.walker:Walker": "optimisation.engine.search.released:Walker",
    "optimisation.engine.solve_command": "optimisation.engine.commands.solve_command",
    "optimisation.engine.study": "optimisation.engine.uncertainty.study",
    "optimisation.engine.study_cli": "optimisation.engine.commands.study_cli",
    "optimisation.menus.alternatives": "optimisation.menus.advice.alternatives",
    "optimisation.menus.alternatives:Trials": "optimisation.menus.advice.alternatives:SwapTrials",
    "optimisation.menus.api.reading": "optimisation.menus.api.serializers",
    "optimisation.menus.choices": "optimisation.menus.edits.choices",
    "optimisation.menus.comparing": "optimisation.menus.advice.comparing",
    "optimisation.menus.costs:choices_cost": "optimisation.menus.released:choices_cost",
    "optimisation.menus.costs:cost_of": "optimisation.menus.released:cost_of",
    "optimisation.menus.editing": "optimisation.menus.edits.dishes",
    "optimisation.menus.equivalents": "optimisation.menus.advice.equivalents",
    "optimisation.menus.fault_labels": "optimisation.menus.views.fault_labels",
    "optimisation.menus.faults": "optimisation.menus.broken_rules",
    "optimisation.menus.figures": "optimisation.menus.totals",
    "optimisation.menus.forms": "optimisation.menus.views.forms",
    "optimisation.menus.history": "optimisation.menus.edits.steps",
    "optimisation.menus.holds:Serving": "optimisation.menus.holds:PlacedDish",
    "optimisation.menus.limit_rows": "optimisation.menus.views.limit_rows",
    "optimisation.menus.limit_rows:Reading": "optimisation.menus.views.limit_rows:LimitFigure",
    "optimisation.menus.locking": "optimisation.menus.edits.locks",
    "optimisation.menus.management.commands.benchmark_editing": (
        "optimisation.benchmark.management.commands.benchmark_editing"
    ),
    "optimisation.menus.publishing": "optimisation.publishing",
    "optimisation.menus.publishing.api.covers": "optimisation.kitchen.api.covers",
    "optimisation.menus.publishing.api.kitchen": "optimisation.kitchen.api.lists",
    "optimisation.menus.publishing.cards:Change": "optimisation.publishing.cards:MealChange",
    "optimisation.menus.publishing.cards:Serving": "optimisation.publishing.cards:Offer",
    "optimisation.menus.publishing.changes": "optimisation.publishing.versions.day_changes",
    "optimisation.menus.publishing.covers": "optimisation.kitchen.covers",
    "optimisation.menus.publishing.covers:USUAL_BOARDS": "optimisation.publishing.usual_boards:USUAL_BOARDS",
    "optimisation.menus.publishing.covers:add_usual_boards": "optimisation.publishing.usual_boards:add_usual_boards",
    "optimisation.menus.publishing.drift": "optimisation.publishing.versions.drift",
    "optimisation.menus.publishing.following": "optimisation.publishing.live_warnings",
    "optimisation.menus.publishing.forecast": "optimisation.kitchen.importing.released",
    "optimisation.menus.publishing.forecast:MOST_ROWS": "optimisation.kitchen.importing.resource:MOST_ROWS",
    "optimisation.menus.publishing.freezing": "optimisation.publishing.versions.taking_snapshots",
    "optimisation.menus.publishing.judging": "optimisation.publishing.versions.proof",
    "optimisation.menus.publishing.links": "optimisation.publishing.guest_links",
    "optimisation.menus.publishing.models.boards:Covers": "optimisation.kitchen.models:Covers",
    "optimisation.menus.publishing.models.links": "optimisation.publishing.models.guest_links",
    "optimisation.menus.publishing.models:Covers": "optimisation.kitchen.models:Covers",
    "optimisation.menus.publishing.pages": "optimisation.publishing.views",
    "optimisation.menus.publishing.pages.covers": "optimisation.kitchen.views.covers",
    "optimisation.menus.publishing.pages.kitchen": "optimisation.kitchen.views.lists",
    "optimisation.menus.publishing.pages.links": "optimisation.publishing.views.guest_links",
    "optimisation.menus.publishing.pages.staff:AllergensField": (
        "optimisation.publishing.views.staff:AvoidedAllergensField"
    ),
    "optimisation.menus.publishing.paper.allergens": "optimisation.publishing.paper.allergen_matrix",
    "optimisation.menus.publishing.paper.kitchen": "optimisation.kitchen.pdfs",
    "optimisation.menus.publishing.paper.layout": "optimisation.publishing.paper.typesetting",
    "optimisation.menus.publishing.paper.layout:Sheet": "optimisation.publishing.paper.typesetting:Document",
    "optimisation.menus.publishing.paper.menus": "optimisation.publishing.paper.menu_cards",
    "optimisation.menus.publishing.production": "optimisation.kitchen.production",
    "optimisation.menus.publishing.purchasing": "optimisation.kitchen.purchasing",
    "optimisation.menus.publishing.purchasing:whole_packs": "optimisation.kitchen.released:whole_packs",
    "optimisation.menus.publishing.reading": "optimisation.publishing.served_days",
    "optimisation.menus.publishing.sheets:production_rows": "optimisation.kitchen.sheets:production_rows",
    "optimisation.menus.publishing.sheets:purchasing_rows": "optimisation.kitchen.sheets:purchasing_rows",
    "optimisation.menus.publishing.snapshot": "optimisation.publishing.versions.snapshot",
    "optimisation.menus.publishing.suitability:Verdict": "optimisation.publishing.suitability:Suitability",
    "optimisation.menus.publishing.unpublished": "optimisation.publishing.versions.unpublished",
    "optimisation.menus.publishing.wording": "optimisation.publishing.phrasing",
    "optimisation.menus.publishing.wording:gaps_in": "optimisation.kitchen.purchasing:gaps_in",
    "optimisation.menus.replanning": "optimisation.menus.edits.replanning",
    "optimisation.menus.savings": "optimisation.menus.advice.savings",
    "optimisation.menus.sheets": "optimisation.menus.importing",
    "optimisation.menus.sheets.days": "optimisation.menus.importing.day_numbers",
    "optimisation.menus.sheets.days:Entry": "optimisation.menus.importing.day_numbers:MenuCell",
    "optimisation.menus.sheets.layout": "optimisation.menus.importing.released",
    "optimisation.menus.sheets.lookup": "optimisation.menus.importing.released",
    "optimisation.menus.sheets.lookup:Lookup": "optimisation.menus.importing.released:CodesByName",
    "optimisation.menus.sheets.reading": "optimisation.menus.importing.released",
    "optimisation.menus.sheets.reading:MOST_ROWS": "optimisation.menus.importing.resource:MOST_ROWS",
    "optimisation.menus.sheets.writing": "optimisation.menus.importing.export",
    "optimisation.menus.sheets:import_menu": "optimisation.menus.importing.released:import_menu",
    "optimisation.menus.sheets:menu_rows": "optimisation.menus.importing.export:menu_rows",
    "optimisation.menus.sheets:read_menu": "optimisation.menus.importing.released:read_menu",
    "optimisation.menus.week_view": "optimisation.menus.views.week_view",
    "optimisation.menus.week_view:ServedDish": "optimisation.menus.views.week_view:CalendarDish",
    "optimisation.planning.business.amounts": "optimisation.planning.business.ranges",
    "optimisation.planning.business.amounts:Amount": "optimisation.planning.business.ranges:Range",
    "optimisation.planning.business.breakdown:Part": "optimisation.planning.business.breakdown:CostPart",
    "optimisation.planning.business.terms": "optimisation.planning.business.assumptions",
    "optimisation.planning.following": "optimisation.planning.start_dates",
    "optimisation.planning.pages": "optimisation.planning.views",
    "optimisation.planning.pages.forms:TargetsForm": "optimisation.planning.views.forms:ChooseTargetsForm",
    "optimisation.planning.queue.health": "optimisation.planning.queue.liveness",
    "optimisation.planning.queue.solver:Solver": "optimisation.planning.queue.solver:SolverProcess",
    "optimisation.planning.studies.findings:Finding": "optimisation.planning.studies.findings:StudyFinding",
    "optimisation.planning.studies.findings:LimitRow": "optimisation.planning.studies.findings:MissLimitRow",
    "optimisation.targets.admin.rules:ThemeCards.on_days(theme)": "rule",
    "optimisation.targets.links": "optimisation.targets.suggestions.admin_links",
    "optimisation.targets.models.limits:Rule": "optimisation.targets.models.limits:TargetsRule",
}
