from optimisation.engine.checker import check_menu
from optimisation.engine.conflicts.trouble import main_trouble
from optimisation.engine.problem import Menu
from tests.optimisation.engine.kitchen import kitchen

GOOD = {"lunch": ("lentils", "rice"), "dinner": ("risotto",)}
NO_FIBRE = {"lunch": ("lamb",), "dinner": ("bream",)}
NO_ENERGY = {"lunch": ("lentils",), "dinner": ("bream",)}


def trouble(*days):
    problem = kitchen(days=len(days))
    return main_trouble(problem, check_menu(problem, Menu(days=days)))


def test_the_target_broken_on_most_days_is_named():
    assert trouble(NO_ENERGY, NO_FIBRE, GOOD, NO_FIBRE, NO_FIBRE) == (
        "The limits on fibre were the hardest to keep: the nearest menu breaks them on 3 of 5 days. Try wider ones."
    )


def test_stray_faults_give_no_hint():
    assert trouble(NO_ENERGY, NO_FIBRE, GOOD) == trouble(GOOD) == ""
