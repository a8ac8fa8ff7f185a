from optimisation.engine.checker import check_menu
from optimisation.engine.result import Result
from optimisation.planning.finishing import finish
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.runs import start_run
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_tiny_menu


def test_a_run_with_no_menu_names_the_target_in_its_way(chef, in_hotel):
    draft = add_tiny_menu()
    run, nearest = start_run(draft.targets, MONDAY, by=chef), draft.plan
    for day in (1, 2, 3):
        nearest = nearest.with_meal(day, "dinner", ())
    faults = tuple(check_menu(run.frozen.problem, nearest))
    finish(claim_next(), Result(status="not_found", nearest=nearest, faults=faults).to_json())
    assert "the nearest menu breaks them on 3 of" in client_of(chef).get(run.get_absolute_url()).text
