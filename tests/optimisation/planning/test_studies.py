from statistics import fmean

import pytest
from django.core.exceptions import ValidationError

from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.planning.models import Run, Study
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.studies.actions import chains_of, delete_study, expected_seconds, start_study, stop_study
from optimisation.planning.studies.chart import Chart
from optimisation.planning.studies.findings import Findings
from optimisation.planning.views.study import PercentagesField
from tests.optimisation.planning.scenes import add_easy_targets, reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY


@pytest.fixture
def targets(in_hotel):
    return add_easy_targets()


def solve_all():
    while solve_next_here():
        pass


def test_the_usual_study_is_the_papers_and_each_point_waits_for_the_one_before(targets):
    study = start_study(targets, MONDAY, by=None)
    limits = {penalty: [row.limit for row in rows] for penalty, rows in Findings(study).tables.items()}
    assert limits["max"] == [0, 0.05, 0.1, 0.15, 0.2, 0.25]
    assert set(limits["expected"]) == {*limits["max"], 0.002, 0.005, 0.01, 0.02}
    assert study.points.count() == 1 + 3 * 16
    assert [run.point.limit for run in iter(claim_next, None)] == [0] * 7


def test_a_higher_limit_is_never_worse_and_an_impossible_one_says_so(targets, chef):
    # Two mains give 1,000 to 1,040 kcal, so this range is narrower than the uncertainty.
    targets.nutrient_limits.update(minimum=1050, maximum=1060)
    study = start_study(targets, MONDAY, by=chef, limits={"max": [0.25, 0, 0.15]}, draws=2)
    solve_all()
    findings = Findings(study)
    impossible, middle, loosest = findings.tables["max"]
    assert [point.run.outcome for point in impossible.draws] == ["impossible"] * 2
    for tighter, looser in zip(middle.draws, loosest.draws, strict=True):
        assert reread(looser.run).start_plan == tighter.run.result["menu"]
        assert looser.run.report.objective <= tighter.run.report.objective + 1e-9
    costs = [float(point.run.menu.total_cost) for point in middle.draws]
    assert [middle.summary[f"{name}_total_cost"] for name in ("mean", "max")] == pytest.approx(
        [fmean(costs), max(costs)]
    )
    first, second = (point.run.frozen.problem.scenarios[0].factors for point in middle.draws)
    assert (first != second).any()

    chart = Chart(findings, "size")
    assert len(chart.points) >= 4
    assert all(chart.left <= mark.x <= chart.right and chart.top <= mark.y <= chart.bottom for mark in chart.points)
    page = client_of(chef).get(study.get_absolute_url()).text
    assert (
        "No menu can keep this limit." in page
        and page.count(f'href="{middle.draws[0].run.menu.get_absolute_url()}"') == 2
    )
    assert not Menu.objects.filter(listed=True).exists()


def test_stopping_keeps_what_has_ended_and_deleting_keeps_what_was_kept(targets):
    study = start_study(targets, MONDAY, by=None, limits={"expected": [0, 0.1]}, draws=1)
    kept, _dropped = solve_next_here().menu, solve_next_here()
    Menu.objects.filter(pk=kept.pk).update(listed=True)
    stop_study(study, by=None)
    assert [point.run.status for point in Findings(study).points] == ["done", "done", "cancelled"]
    delete_study(study, by=None)
    assert (Menu.objects.get(), FrozenProblem.objects.get()) == (kept, kept.frozen)
    assert not Run.objects.exists() and not Study.objects.exists()


def test_more_workers_shorten_a_study_down_to_its_longest_chain():
    chains = chains_of({"max": [0, 0.1]}, 2)
    assert [expected_seconds(chains, 4, workers) for workers in (0, 1, 2, 50)] == [49, 49, 31, 18]


def test_limits_are_read_as_people_type_them():
    field = PercentagesField([])
    assert field.clean("10, 0,5; 5 % 0.5 0") == [0, 0.005, 0.05, 0.1]
    for text in ("abc", "-1", "101", "nan", "1e3", "0,5,10"):
        with pytest.raises(ValidationError):
            field.clean(text)


def test_a_study_too_large_or_empty_is_refused(targets, chef):
    answers = {"targets": targets.pk, "start_date": MONDAY, "draws": 1, "seconds": 1}
    for limits, refusal in (("", "at least one"), (" ".join(map(str, range(13))), "at most 12")):
        assert refusal in client_of(chef).post(hotel_reverse("planning:studies"), answers | {"max": limits}).text
    assert not Study.objects.exists() and not Run.objects.exists()
