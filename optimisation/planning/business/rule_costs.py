"""Which of a menu's rules cost most: estimated first, then tried with a replan."""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from optimisation.engine.conflicts.loosening import changed
from optimisation.engine.problem import plain
from optimisation.engine.result import Suggestion
from optimisation.menus.models import Menu
from optimisation.planning.models import Run
from optimisation.planning.runs import TEXT_LENGTH, USUAL_SECONDS, announce, check_room, new_seed
from optimisation.targets.suggestions.admin_links import suggestion_url
from optimisation.targets.suggestions.field_terms import FieldTerms

MOST_SECONDS_TO_ESTIMATE = 120


@dataclass(frozen=True)
class RuleCost:
    change: Suggestion
    now: str
    estimate: float
    field_url: str
    # A replan with the rule eased, and one without. The second keeps a search's ordinary gains out of the saving.
    trial: Run | None
    control: Run | None
    advice: str = ""  # the change, with the number to type in its field

    @property
    def is_being_tried(self) -> bool:
        return any(run and run.is_open for run in (self.trial, self.control))

    @property
    def confirmed_saving(self) -> float | None:
        eased, usual = (run.report if run else None for run in (self.trial, self.control))
        if not (eased and usual and eased.menu) or eased.total_cost is None or usual.total_cost is None:
            return None
        return (usual.total_cost - eased.total_cost) / len(eased.menu.days)

    @property
    def confirmed_appeal(self) -> float | None:
        """The share that the eased rule adds, under the aim appeal, where a replan spends what it saves."""
        eased, usual = (run.report if run else None for run in (self.trial, self.control))
        return eased.appeal / usual.appeal - 1 if eased and usual and eased.appeal and usual.appeal else None


def latest_estimate(menu: Menu) -> Run | None:
    """Edits to the dishes leave an estimate true. New targets or prices do not."""
    return Run.objects.filter(kind=Run.Kind.ESTIMATE, source=menu, frozen=menu.frozen_id).first()


def start_estimate(menu: Menu, *, by: User | None) -> Run:
    if (latest := latest_estimate(menu)) and latest.is_open:
        return latest
    name = _("What the rules of %(menu)s cost") % {"menu": menu}
    return _queue(
        menu, Run.Kind.ESTIMATE, name, by, frozen=menu.frozen, seconds=MOST_SECONDS_TO_ESTIMATE, seed=new_seed()
    )


def rule_costs(estimate: Run) -> list[RuleCost]:
    trials = list(_trials_of(estimate).select_related("menu").defer("start_plan", "menu__content"))

    def latest(easing: dict[str, Any] | None) -> Run | None:
        return next((trial for trial in trials if trial.easing == easing), None)

    assert estimate.frozen is not None
    terms = FieldTerms(estimate.targets, estimate.frozen.problem)
    return [
        RuleCost(
            change := Suggestion(**each["change"]),
            terms.described(change.rule) if terms.scaled else each["now"],
            each["saving"],
            suggestion_url(estimate.targets, change),
            trial := latest(each["change"]),
            latest(None) if trial else None,
            terms.suggestion(change).message,
        )
        for each in (estimate.result or {}).get("savings", [])
    ]


def _trials_of(estimate: Run) -> Any:
    return Run.objects.filter(kind=Run.Kind.TRIAL, after=estimate)


@transaction.atomic
def start_trial(estimate: Run, position: int | None, *, by: User | None, seconds: float = USUAL_SECONDS) -> Run:
    """Replan with the estimate's `position`th rule eased. The targets and the draft stay as they are."""
    costs, menu = rule_costs(estimate), estimate.source
    if menu is None or estimate.frozen is None or position is None or not 0 <= position < len(costs):
        raise ValidationError(_("There is no such estimate any more."))
    cost, frozen = costs[position], estimate.frozen
    if cost.trial and cost.is_being_tried:
        return cost.trial
    control = _trials_of(estimate).filter(easing__isnull=True).first()
    start = control.start_plan if control else menu.content
    alike = {"after": estimate, "seed": estimate.seed, "seconds": seconds, "start_plan": start}
    if control is None or not (control.is_open or control.found_menu):
        _queue(menu, Run.Kind.TRIAL, _("%(menu)s, replanned as it is") % {"menu": menu}, by, frozen=frozen, **alike)
    problem = changed(frozen.problem, [(cost.change.rule, cost.change.value)])
    eased = frozen.store_variant(problem)
    name = f"{menu.name[:100]}: {cost.advice}"
    return _queue(menu, Run.Kind.TRIAL, name, by, frozen=eased, easing=plain(cost.change), **alike)


def _queue(menu: Menu, kind: Run.Kind, name: str, by: User | None, **fields: Any) -> Run:
    check_room()
    about = {"source": menu, "targets": menu.targets, "start_date": menu.start_date}
    run = Run.objects.create(kind=kind, name=name[:TEXT_LENGTH], created_by=by, **about, **fields)
    announce(run)
    return run
