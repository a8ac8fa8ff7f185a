import datetime
import gzip
import json
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.exceptions import ValidationError

from foods.models import Dish, FoodGroup
from menuplanning.hotels.tenancy import hotel_reverse, hotel_scope
from optimisation.engine.checker import check_menu
from optimisation.engine.result import Result
from optimisation.menus.models import FrozenProblem, Menu
from optimisation.planning.finishing import finish
from optimisation.planning.models import Run, Worker
from optimisation.planning.queue.claims import claim_next
from optimisation.planning.queue.watch import make_round
from optimisation.planning.runs import plan_now, start_run, use_best_so_far
from optimisation.publishing.actions import publish
from optimisation.targets.suggestions.admin_links import suggestion_url
from tests.optimisation.planning.scenes import add_easy_targets, let_silence_pass, reread, solve_next_here
from tests.support.cast import client_of
from tests.support.kitchen import MONDAY, add_dish, add_tiny_menu, add_tiny_targets

pytestmark = pytest.mark.usefixtures("in_hotel")


def test_one_key_starts_one_run_in_each_hotel(other_hotel):
    targets = add_easy_targets()
    run = start_run(targets, MONDAY, by=None, idempotency_key="k")
    assert start_run(targets, MONDAY, by=None, idempotency_key="k") == run
    with pytest.raises(ValidationError, match="different run"):
        start_run(targets, MONDAY, by=None, seconds=5, idempotency_key="k")
    assert Run.objects.count() == FrozenProblem.objects.count() == 1
    with hotel_scope(other_hotel):
        assert start_run(add_easy_targets(), MONDAY, by=None, idempotency_key="k") != run


def test_bad_requests_are_refused_by_field_and_store_nothing():
    targets = add_easy_targets()
    wrong = [("seconds", 0), ("seconds", 601), ("seconds", float("nan")), ("method", "--help"), ("seed", -1)]
    wrong += [("start_date", datetime.date.max), ("name", "a\0"), ("idempotency_key", "k" * 201)]
    for field, value in wrong:
        with pytest.raises(ValidationError) as refusal:
            start_run(targets, **{"start_date": MONDAY, "by": None, field: value})
        assert list(refusal.value.message_dict) == [field]
    assert not Run.objects.exists() and not FrozenProblem.objects.exists()


def test_a_menu_follows_on_from_the_published_one(manager, hotel):
    draft = add_tiny_menu(hotel.today(), add_tiny_targets(sequence="follows"))
    for code in ("main-5", "main-6"):  # the last day's dishes become by far the cheapest
        Dish.objects.get(code=code).recipe.lines.first().ingredient.prices.update(price="0.10")
    publish(draft, by=manager)
    start_run(draft.targets, draft.end_date + datetime.timedelta(1), by=manager)
    first, second = ({dish for meal in day.values() for dish in meal} for day in solve_next_here().menu.plan.days[:2])
    assert first.isdisjoint({"main-5", "main-6"}) and second >= {"main-5", "main-6"}


@pytest.mark.django_db(transaction=True)
def test_a_run_without_a_worker_can_be_solved_again_at_the_command_line(chef, tmp_path):
    run = plan_now(add_easy_targets(), MONDAY, by=chef, method="exact")
    assert run.outcome == "optimal" and run.menu.valid and run.menu.created_by == chef
    content = client_of(chef).get(hotel_reverse("planning:run_problem", run.pk)).getvalue()
    assert json.loads(gzip.decompress(content))["days"] == 7
    (problem := tmp_path / "problem.json.gz").write_bytes(content)

    def manage(*arguments):
        environment = {"MENUPLANNING_HOME": str(tmp_path), "DATABASE_URL": f"sqlite:///{tmp_path}/never.sqlite3"}
        command = [sys.executable, "manage.py", *arguments, problem, "--method", "exact"]
        return json.loads(subprocess.check_output(command, cwd=settings.ASSETS, env=environment))

    assert manage("solve")["score"] == pytest.approx(run.report.score)
    assert [row["limit"] for row in manage("study", "--draws", "1", "--limits", "0.1")] == [0.1]
    assert not (tmp_path / "never.sqlite3").exists()


def test_a_double_click_on_plan_starts_one_run(chef):
    targets, client = add_easy_targets(), client_of(chef)
    token = client.get(hotel_reverse("planning:plan")).context["form"]["token"].value()
    answers = {"targets": targets.pk, "start_date": MONDAY, "seconds": 5, "method": "auto", "token": token}
    first, second = (client.post(hotel_reverse("planning:plan"), answers) for _ in range(2))
    assert first.url == second.url == Run.objects.get().get_absolute_url()


def test_planning_with_no_dishes_or_another_hotels_targets_is_refused(chef, other_hotel):
    with hotel_scope(other_hotel):
        theirs = add_easy_targets()
    for targets, refusal in ((add_tiny_targets(), "Add or complete dishes first"), (theirs, "Select a valid choice")):
        answers = {"targets": targets.pk, "start_date": MONDAY, "seconds": 5, "method": "auto", "token": "0" * 32}
        assert refusal in client_of(chef).post(hotel_reverse("planning:plan"), answers).text
    assert not Run.objects.exists()


def test_the_page_says_when_every_worker_is_gone(chef):
    run, client = start_run(add_easy_targets(), MONDAY, by=chef), client_of(chef)
    make_round()
    claim_next()
    assert "No worker is running" not in client.get(run.get_absolute_url()).text
    assert not use_best_so_far(run, by=chef)
    let_silence_pass(Run.objects.all())
    let_silence_pass(Worker.objects.all())
    page = client.get(hotel_reverse("planning:run_progress", run.pk)).text
    assert "No worker is running" in page and "will begin again" in page
    client.post(hotel_reverse("planning:cancel_run", run.pk))
    assert reread(run).status == "cancelled"


def test_the_result_gives_cost_proof_risk_confidence_and_dishes_left_out(chef):
    targets = add_easy_targets(confidence_percent=90)
    add_dish("mystery", name="<b>Mystery</b> stew", price=None)
    start_run(targets, MONDAY, by=chef)
    run = solve_next_here()
    page = client_of(chef).get(run.get_absolute_url()).text
    assert f"€{run.menu.total_cost:.2f}" in page and "It is proved that no menu" in page
    assert "tried on 10,000 ways" in page and "to hold on 90% of days" in page
    assert "&lt;b&gt;Mystery&lt;/b&gt; stew has no price." in page


def test_impossible_targets_link_each_way_out_to_its_field(manager):
    targets = add_easy_targets()
    targets.group_limits.create(group=FoodGroup.objects.get(code="vegetables"), minimum=3)
    start_run(targets, MONDAY, by=manager)
    run = solve_next_here()
    page = client_of(manager).get(run.get_absolute_url()).text
    links = [suggestion_url(targets, way) for conflict in run.report.conflicts for way in conflict.suggestions]
    assert run.outcome == "impossible" and run.menu is None
    assert any("#" in link for link in links) and all(link.replace("&", "&amp;") in page for link in links)


def test_the_nearest_menu_is_shown_and_kept_only_as_breaking_a_rule(chef):
    draft, client = add_tiny_menu(), client_of(chef)
    run, nearest = start_run(draft.targets, MONDAY, by=chef), draft.plan.with_meal(2, "dinner", ())
    faults = tuple(check_menu(run.frozen.problem, nearest))
    finish(claim_next(), Result(status="not_found", nearest=nearest, faults=faults).to_json())
    assert client.get(run.get_absolute_url()).text.count("Breaks a rule") == 1
    assert reread(run).menu is None
    for _ in range(2):
        client.post(hotel_reverse("planning:keep_nearest", run.pk))
    assert not Menu.objects.exclude(pk=draft.pk).get().valid
