"""Runs and studies of a buffet that aims at appeal within a weekly budget, without nutrients."""

import uuid
from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from menuplanning.hotels.tenancy import hotel_reverse
from optimisation.engine.result import Result
from optimisation.menus.edits.locks import lock_meals
from optimisation.menus.models import Menu
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run, Study
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.runs import start_run
from optimisation.planning.studies.actions import start_budget_study, start_study
from optimisation.planning.studies.chart import BudgetChart
from optimisation.planning.studies.findings import Findings
from tests.optimisation.menus.buffet import add_buffet_menu, add_buffet_targets
from tests.optimisation.planning.scenes import add_easy_targets, solve_next_here
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY


def words(user, address):
    return " ".join(strip_tags(client_of(user).get(address).text).split())


def solve_all():
    while solve_next_here():
        pass


@pytest.mark.parametrize(
    ("goal", "said"), [("4", "every week within budget"), ("3", "Raise the goal per guest and day to €3.60")]
)
def test_a_run_tells_of_its_appeal_and_its_budget(in_hotel, chef, goal, said):
    draft = add_buffet_menu(chef, daily_cost=Decimal(goal))
    run, figures = start_run(draft.targets, MONDAY, by=chef), draft.frozen.checker.figures(draft.plan)
    found = {"menu": draft.plan, "overshoot": figures.overshoot, "score": figures.score}
    finish(claim_next(), Result(status="valid", appeal=42, appeal_bound=43.29, **found).to_json())
    page = words(chef, run.get_absolute_url())
    assert "at most 3% less appealing than the best possible" in page and said in page
    assert "cheaper" not in page and "nutrient" not in page
    assert Api(chef, in_hotel).get(f"runs/{run.pk}/")["result"]["appeal_bound"] == 43.29


def test_a_budget_study_shows_what_money_buys_and_a_point_becomes_a_draft(in_hotel, chef):
    targets = add_buffet_targets(aim="cheapest", goals_per="day")
    study = start_budget_study(targets, MONDAY, by=chef, budgets=[5, 1, 3])
    solve_all()
    findings = Findings(study)
    unmet, lean, rich = findings.budget_rows
    # The three favourites have an appeal of 5.5, and each standing item has 1.
    assert [row.point.over_budget for row in findings.budget_rows] == [True, False, False]
    assert (rich.point.daily_appeal, unmet.gain) == (pytest.approx(5.5 + 2), None)
    assert unmet.point.daily_cost <= unmet.charted_at < 3 and lean.gain > 0
    assert lean.point.daily_cost <= 3 and lean.point.daily_appeal < rich.point.daily_appeal
    assert rich.gain_a_unit == pytest.approx((rich.point.daily_appeal / lean.point.daily_appeal - 1) / 2)
    assert [mark.finding for mark in BudgetChart(findings).points] == [unmet.point, lean.point, rich.point]
    assert "Each further €1.00 adds" in words(chef, study.get_absolute_url())

    draft = rich.point.run.menu
    client_of(chef).post(hotel_reverse("menus:edit", draft.pk), {"action": "keep", "revision": 1})
    assert Menu.objects.get(listed=True) == draft and draft.valid and draft.frozen.problem.goals.daily_cost == 5
    targets.refresh_from_db()
    assert targets.aim == "cheapest"

    api = Api(chef, in_hotel)
    points = api.get(f"budget-studies/{study.pk}/")["points"]
    assert [(each["budget"], each["over_budget"]) for each in points[:2]] == [("1.0000", True), ("3.0000", False)]
    api.delete(f"budget-studies/{study.pk}/")
    assert Menu.objects.get() == draft


def test_budgets_are_read_as_typed_and_a_second_click_starts_no_second_study(in_hotel, chef):
    client, address = client_of(chef), hotel_reverse("planning:budget_studies")
    answers = {"targets": add_buffet_targets().pk, "start_date": MONDAY, "seconds": 1, "token": uuid.uuid4()}
    for wrong in ("4", "0 4", "-1 4", "4 lots", "4 nan", " ".join(map(str, range(1, 14)))):
        assert "budgets" in client.post(address, answers | {"budgets": wrong}).context["form"].errors
    assert (
        client.post(address, answers | {"budgets": "4,50; 3"}).url
        == client.post(address, answers | {"budgets": "3 4.5"}).url
    )
    assert [point.budget for point in Study.objects.get().points.all()] == [3, 4.5]
    usual = Api(chef, in_hotel).post(
        "budget-studies/", {"targets": answers["targets"], "start_date": "2027-03-01"}, 201
    )
    assert [each["budget"] for each in usual["points"]] == ["1.0000", *[None] * 6]


def test_a_study_without_budgets_rises_from_the_cheapest_menu_past_the_goal(in_hotel, chef):
    study = start_budget_study(add_buffet_targets(), MONDAY, by=chef)
    assert "Waiting" in words(chef, study.get_absolute_url())
    solve_all()
    cheapest, *rest = Findings(study).budget_rows
    budgets = [cheapest.charted_at, *(row.point.budget for row in rest)]
    assert cheapest.point.over_budget and budgets == sorted(set(budgets)) and budgets[-1] == 4.8 and 4 in budgets
    assert all(row.gain >= 0 for row in rest) and rest[-1].point.daily_appeal == pytest.approx(7.5)


def test_without_nutrients_there_is_no_risk_to_study(in_hotel, chef):
    answers = {"targets": add_buffet_targets().pk, "start_date": MONDAY, "draws": 1, "seconds": 1, "max": "5"}
    assert "no risk to study" in client_of(chef).post(hotel_reverse("planning:studies"), answers).text


def test_under_the_aim_appeal_a_risk_study_charts_appeal(in_hotel, chef):
    study = start_study(add_easy_targets(aim="appeal"), MONDAY, by=chef, limits={"max": [0.2, 0.25]}, draws=1)
    solve_all()
    assert "Appeal against risk" in words(chef, study.get_absolute_url())
    assert [row.daily_appeal for row in Findings(study).tables["max"]] == [4, 4]


def test_a_replan_from_a_stale_page_is_refused(in_hotel, chef):
    draft = add_buffet_menu(chef)
    lock_meals(draft, 2, revision=1, by=chef)
    asked = {"scope": "day", "number": 1, "revision": 1}
    page = client_of(chef).post(hotel_reverse("planning:replan", draft.pk), asked, follow=True).text
    Api(chef, in_hotel).post(f"menus/{draft.pk}/replan/", asked, 409)
    assert "changed this menu first" in page and not Run.objects.exists()
