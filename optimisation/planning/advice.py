"""What to change after a run that was impossible or over budget, and making that change with one click."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal
from functools import cached_property

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from menuplanning.hotels.formats import money, percent
from menuplanning.hotels.tenancy import lock_hotel
from optimisation.engine.checker import check_menu, menu_figures
from optimisation.engine.conflicts.loosening import loosens_downwards
from optimisation.engine.kinds import RuleKind
from optimisation.engine.problem import TOLERANCE, Menu, plain
from optimisation.engine.result import Conflict, Suggestion
from optimisation.planning.models import Run
from optimisation.planning.runs import start_run
from optimisation.publishing.schedule import days_before_start
from optimisation.targets.freezing import freeze
from optimisation.targets.models import Targets
from optimisation.targets.suggestions.admin_links import suggestion_url, targets_url
from optimisation.targets.suggestions.amending import Amendment, amendment_for
from optimisation.targets.suggestions.field_terms import FieldTerms


@dataclass(frozen=True)
class Way:
    """A way out. It has `amendments` if one click can follow it, and `menu` is then what they are known to allow."""

    key: str
    message: str
    url: str
    tried: bool = True
    amendments: Sequence[Amendment] = ()
    menu: Menu | None = None
    suggestion: Suggestion | None = None

    @property
    def changes_catalogue(self) -> bool:
        return any(amendment.in_catalogue for amendment in self.amendments)


class Advice:
    def __init__(self, run: Run) -> None:
        assert run.frozen is not None and run.report is not None
        self.run, self.targets, self.problem, self.report = run, run.targets, run.frozen.problem, run.report
        # Other kinds of run rest on a draft or a study, which a change to the targets does not reach.
        self.can_plan_again = run.kind == Run.Kind.PLAN

    @cached_property
    def conflicts(self) -> list[tuple[Conflict, list[Way]]]:
        """Ways that one click can follow come first, and untried ones last."""
        conflicts = FieldTerms(self.targets, self.problem).conflicts(self.report.conflicts)
        alone = [
            [self._way(f"{number}-{place}", each) for place, each in enumerate(conflict.suggestions)]
            for number, conflict in enumerate(conflicts)
        ]
        told = []
        for conflict, ways in zip(conflicts, alone, strict=True):
            firsts = [others[0] for others in alone if others and others is not ways]
            together = (_together(way, firsts) for way in ways)
            told.append((conflict, sorted(together, key=lambda way: (not way.amendments, not way.tried))))
        return told

    def _way(self, key: str, suggestion: Suggestion) -> Way:
        if self.run.source and suggestion.kind in (RuleKind.PIN, RuleKind.LOCK):  # set on the draft, not the targets
            url = self.run.source.get_absolute_url()
        else:
            url = suggestion_url(self.targets, suggestion, self.run.start_date)
        tried = suggestion.verified
        amendment = (
            amendment_for(self.targets, self.problem, self.run.start_date, suggestion)
            if tried and self.can_plan_again
            else None
        )
        return Way(key, suggestion.message, url, tried, [amendment] if amendment else [], suggestion.menu, suggestion)

    @cached_property
    def spans_over_budget(self) -> int:
        """How many days, weeks or whole menus pass a goal, whichever the goals hold for."""
        spans = menu_figures(self.problem, self.report.menu).spans if self.report.menu else []
        return sum(span.overshoot > TOLERANCE for span in spans)

    @cached_property
    def budgets(self) -> list[Way]:
        """Goals that this run's menu meets: over the span that the targets have, and over the whole menu."""
        if not (self.can_plan_again and self.spans_over_budget):
            return []
        return [self._budget(per) for per in dict.fromkeys([self.problem.goals.per, "menu"])]

    def _budget(self, per: str) -> Way:
        assert self.report.menu is not None
        goals = self.problem.goals
        spans = menu_figures(replace(self.problem, goals=replace(goals, per=per)), self.report.menu).spans  # type: ignore[arg-type]
        daily = _cents(max(goals.daily_cost, *(span.cost / len(span.days) for span in spans)))
        main = _cents(max(span.main_meals_cost / len(span.days) for span in spans))
        values: dict[str, Decimal | str] = {}
        steps = []
        if per != goals.per:
            values["goals_per"] = per
            steps.append(_("Let the goal hold for the mean of the whole menu."))
        if daily > _cents(goals.daily_cost):
            values["daily_cost"] = daily
            steps.append(_("Raise the goal per guest and day to %(goal)s.") % {"goal": money(daily)})
        share = self.targets.main_meals_percent
        if share is None and main > _cents(goals.main_meals_cost):
            values["main_meals_cost"] = main
            steps.append(_("Raise the goal for the main meals to %(goal)s.") % {"goal": money(main)})
        elif share is not None and main > daily * share / 100:
            values["main_meals_percent"] = share = (100 * main / daily).to_integral_value(ROUND_CEILING)
            steps.append(_("Raise the main meals' share to %(share)s.") % {"share": percent(share / 100)})
        url = f"{targets_url(self.targets)}#id_{next(iter(values), 'daily_cost')}"
        amendments = [Amendment([self.targets], values)] if values else []
        return Way(f"goal-{per}", " ".join(steps), url, amendments=amendments, menu=self.report.menu)

    @cached_property
    def followed_by(self) -> Run | None:
        return Run.objects.filter(idempotency_key__startswith=_key(self.run)).only("name").first()

    def way(self, key: str) -> Way | None:
        ways = [*self.budgets, *(way for _conflict, ways in self.conflicts for way in ways)]
        return next((way for way in ways if way.key == key and way.amendments), None)


def _together(way: Way, firsts: list[Way]) -> Way:
    """It was tried with the first way out of each other conflict, so a click makes all of those changes or none."""
    ways = [way, *firsts]
    if not all(each.amendments for each in ways):
        return replace(way, amendments=[])
    # Where two conflicts ease one rule, the looser value has to be written last.
    return replace(
        way, amendments=[amendment for each in sorted(ways, key=_looseness) for amendment in each.amendments]
    )


def _looseness(way: Way) -> float:
    assert way.suggestion is not None
    return (way.suggestion.value or 0) * (-1 if loosens_downwards(way.suggestion.rule) else 1)


def _cents(amount: float) -> Decimal:
    return Decimal(f"{amount:.8f}").quantize(Decimal("0.01"), ROUND_CEILING)


def _key(run: Run, way: str = "") -> str:
    return f"advice:{run.pk}:{way}"


@transaction.atomic
def follow_advice(run: Run, key: str, *, by: User) -> Run:
    """Make the change and plan again, on the same scenarios and from the menu that it is known to allow.

    A second call gives the same new run. Raises ValidationError, with nothing changed, if the advice is out of date.
    """
    lock_hotel()
    if key.isprintable() and (earlier := Run.objects.filter(idempotency_key=_key(run, key)).first()):
        return earlier
    run.targets = targets = Targets.objects.get(pk=run.targets_id)
    if run.frozen is None or run.report is None:
        raise ValidationError(_("This run gave no such advice."))
    previous = days_before_start(targets, run.start_date)
    if (
        freeze(targets, run.start_date, seed=run.seed, previous=previous).problem.to_json()
        != run.frozen.problem.to_json()
    ):
        raise ValidationError(
            _("The targets, dishes or prices have changed since this run, so nothing was applied. Plan again.")
        )
    if (way := Advice(run).way(key)) is None:
        raise ValidationError(_("This run gave no such advice."))
    for amendment in way.amendments:
        amendment.make(targets, by=by, reason=_("Advice of the run “%(run)s”") % {"run": run})
    again = start_run(
        Targets.objects.get(pk=targets.pk),
        run.start_date,
        by=by,
        seconds=run.seconds,
        method=run.method,
        idempotency_key=_key(run, key),
        name=run.name,
        seed=run.seed,
    )
    assert again.frozen is not None
    if way.menu and not check_menu(again.frozen.problem, way.menu, choices=False):
        again.start_plan = plain(way.menu)
        again.save(update_fields=["start_plan"])
    return again
