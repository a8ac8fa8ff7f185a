"""Rules and changes to them, in the kitchen's words."""

from collections.abc import Iterable, Sequence
from typing import assert_never

from ..kinds import Form, RuleKind
from ..problem import Problem
from ..result import Rule, Suggestion
from ..wording import amount, capitalised, counted, dishes, listed, percent, times
from .loosening import SHARES, current, loosens_downwards, members, steps, subject

MOST_NAMED_ALIKE = 2
MOST_PINS_NAMED = 4
MOST_NUTRIENTS_NAMED = 6
PER = {"day": "a day", "week": "a week", "menu": "in the whole menu"}
AVERAGED = {"day": "", "week": " on a week's average", "menu": " on the menu's average"}


def label(problem: Problem, rule: Rule) -> str:
    item = subject(problem, rule)
    return str(item.label) if item else (rule.id or "").replace("_", " ")


def described(problem: Problem, rule: Rule, value: float | None = None) -> str:
    """The rule as it stands, or with another value: "at least 28 g of fibre a day"."""
    value = current(problem, rule) if value is None else value
    name, item = label(problem, rule), subject(problem, rule)
    bound = "at least" if loosens_downwards(rule) else "at most"
    match rule.kind:
        case RuleKind.MEAL:
            return f"{bound} {percent(value)} of the day's energy at {name}"
        case RuleKind.NUTRIENT:
            if rule.field in SHARES:
                return f"{bound} {percent(value)} of the day's energy from {name}"
            return f"{bound} {amount(value, item)} of {name} a day{AVERAGED[item.per]}"
        case RuleKind.GROUP:
            return f"{bound} {counted(value, 'portion')} of {name} {PER[item.per]}"
        case RuleKind.COURSE:
            when = f" on {_days(item.days)}" if item and item.days else ""
            return f"{bound} {dishes(value, name)} at {problem.meal(rule.meal or '').label}{when}"
        case RuleKind.THEME:
            return f"{bound} {dishes(value)} for “{name}” on {_days(item.days)}"
        case RuleKind.FAMILY:
            if rule.field == "min_gap":
                return f"{counted(value, 'day')} between dishes of the {name} family"
            return f"at most {dishes(value)} of the {name} family a {rule.field.removeprefix('max_per_')}"
        case RuleKind.DISH:
            return f"{name} served at least {times(value)}"
        case RuleKind.COURSE_DISHES | RuleKind.GROUP_DISHES | RuleKind.THEME_DISHES:
            if rule.field == "min_gap":
                differ = len({dish.min_gap for dish in members(problem, rule)}) > 1
                return f"{'up to ' * differ}{counted(value, 'day')} between repeats of {name} dishes"
            return f"{name} dishes served at most {times(value)} {'a day' if rule.field == 'max_per_day' else 'in all'}"
        case RuleKind.RISK:
            return f"an allowed miss of {percent(value)}"
        case RuleKind.ALLERGEN:
            return f"only dishes known to be free of {rule.id}"
        case RuleKind.CHOICE:
            return f"a choice for “{name}”"
        case RuleKind.SEASON:
            return "dishes only in their seasons"
        case RuleKind.PREVIOUS:
            return "the gaps after the previous menu"
        case RuleKind.LOCK:
            return f"no change to day {rule.day}"
        case RuleKind.PIN:
            if rule.id is None:
                return f"no other dishes {_place(problem, rule)}"
            state = "locked" if rule.field == "served" else "banned"
            return f"{problem.dish(rule.id).label} {state} {_place(problem, rule)}"
        case _:
            assert_never(rule.kind)


def _days(days: Iterable[int]) -> str:
    numbers = [str(day) for day in sorted(set(days))]
    return f"day{'s' * (len(numbers) > 1)} {listed(numbers)}"


def _place(problem: Problem, rule: Rule) -> str:
    return f"at {problem.meal(rule.meal or '').label} on day {rule.day}"


def all_described(problem: Problem, rules: Sequence[Rule]) -> tuple[str, ...]:
    """Each rule's phrase, with long runs of one kind folded into one."""
    phrases = []
    for kind in dict.fromkeys(rule.kind for rule in rules):
        alike = [rule for rule in rules if rule.kind == kind]
        if kind == RuleKind.COURSE and len(alike) > 1:
            meals = [meal.label for meal in problem.meals if meal.id in {rule.meal for rule in alike}]
            phrases.append(f"the courses of {_few(meals) or 'the meals'}")
        elif kind == RuleKind.COURSE_DISHES and len(alike) > 1:
            courses = _few([label(problem, rule) for rule in alike])
            phrases.append(f"the limits on repeating {courses + ' dishes' if courses else 'dishes'}")
        elif kind == RuleKind.FAMILY and len(alike) > 1:
            families = _few([label(problem, rule) for rule in alike])
            phrases.append(f"the limits on {families + ' dishes' if families else 'families of similar dishes'}")
        elif kind == RuleKind.PIN and len(alike) > MOST_PINS_NAMED:
            phrases.append(f"the locks on {_days(rule.day or 0 for rule in alike)}")
        elif kind == RuleKind.NUTRIENT and len(nutrients := {rule.id for rule in alike}) > MOST_NUTRIENTS_NAMED:
            phrases += [described(problem, alike[0]), f"the other limits on {len(nutrients)} nutrients"]
        else:
            phrases += [described(problem, rule) for rule in alike]
    return tuple(phrases)


def _few(names: list[str]) -> str:
    """Empty where there are too many to name."""
    names = list(dict.fromkeys(names))
    return listed(names) if len(names) <= MOST_NAMED_ALIKE else ""


def suggestion(problem: Problem, rule: Rule, value: float | None, *, verified: bool = False) -> Suggestion:
    return Suggestion(
        kind=rule.kind,
        id=rule.id,
        field=rule.field,
        meal=rule.meal,
        day=rule.day,
        value=value,
        message=capitalised(_advice(problem, rule, value)) + ".",
        verified=verified,
    )


def _advice(problem: Problem, rule: Rule, value: float | None) -> str:
    if rule.kind == RuleKind.PIN:
        dish = problem.dish(rule.id).label if rule.id else "other dishes"
        return f"{'unlock' if rule.field == 'served' else 'allow'} {dish} {_place(problem, rule)}"
    if rule.kind == RuleKind.ALLERGEN:
        return f"stop excluding {rule.id}, or record which dishes are free of it"
    no_limit = 1 if (rule.kind, rule.field) == (RuleKind.FAMILY, "min_gap") else 0
    if value is None or (value == no_limit and loosens_downwards(rule)):
        return f"do without the rule: {described(problem, rule)}"
    if rule.field == "add":
        return f"add {dishes(value, label(problem, rule))}"
    if rule.kind == RuleKind.RISK:
        return f"raise the allowed miss to {percent(value)}"
    if rule.form is Form.DISH_SET:
        name = label(problem, rule)
        if rule.field == "min_gap":
            if value == 1:
                return f"let {name} dishes be served on any day, with no gap"
            return f"let {name} dishes come again after {counted(value, 'day')}"
        return f"let each {name} dish be served {times(value)} {'a day' if rule.field == 'max_per_day' else 'in all'}"
    if rule.kind == RuleKind.GROUP and rule.field == "min" and subject(problem, rule).per == "week":
        return f"ask for {label(problem, rule)} {times(value)} a week"
    if loosens_downwards(rule):
        return f"ask for {described(problem, rule, value)}"
    return f"allow {described(problem, rule, value).replace('at most', 'up to', 1)}"


def least_change(problem: Problem, rule: Rule, first: float | None = None) -> Suggestion:
    return suggestion(problem, rule, steps(problem, rule, first)[0])
