"""The rules on choices: each hangs on a served dish and may itself be served, and none that is needed is missing."""

from collections import defaultdict
from collections.abc import Iterator

from ..kinds import FaultKind
from ..problem import Choice, Menu
from ..result import Fault
from .day_rules import DayRules


def choice_faults(rules: DayRules, menu: Menu, only_day: int | None = None) -> Iterator[Fault]:
    problem = rules.problem
    carried: dict[tuple[int, str, str], list[str]] = defaultdict(list)
    for choice in menu.choices:
        if only_day not in (None, choice.day):
            continue
        if reason := _objection(rules, menu, choice):
            message = f"Day {choice.day}: a choice cannot be offered: {reason}."
            yield Fault(
                rule=FaultKind.CHOICE,
                day=choice.day,
                meal=choice.meal,
                dish=choice.dish,
                subject=choice.choice,
                message=message,
            )
        else:
            carried[choice.day, choice.meal, choice.dish].append(choice.choice)
    days = [(number, day) for number, day in enumerate(menu.days[: problem.days], 1) if only_day in (None, number)]
    for rule in problem.choices:
        suitable = {dish for dish in rule.dishes if problem.dish(dish).course == rule.course}
        for number, day in days:
            for meal in dict.fromkeys(rule.meals):
                for dish in day.get(meal, ()):
                    if dish not in problem.dish_index or problem.dish(dish).course != rule.course:
                        continue
                    if suitable.isdisjoint([dish, *carried.get((number, meal, dish), ())]):
                        place = f"Day {number}, {problem.meal(meal).label}"
                        message = f"{place}: {problem.dish(dish).label} needs a choice for “{rule.label}”."
                        yield Fault(
                            rule=FaultKind.CHOICE_MISSING,
                            day=number,
                            meal=meal,
                            dish=dish,
                            subject=rule.id,
                            message=message,
                        )


def _objection(rules: DayRules, menu: Menu, choice: Choice) -> str | None:
    problem = rules.problem
    if choice.choice not in problem.dish_index:
        return f"{choice.choice} is not a dish that can be planned"
    offered = problem.dish(choice.choice)
    if not 1 <= choice.day <= len(menu.days) or choice.dish not in menu.days[choice.day - 1].get(choice.meal, ()):
        return f"{offered.label} stands in for a dish that is not served"
    if choice.choice == choice.dish:
        return f"{offered.label} stands in for itself"
    if any(
        (pin.meal, pin.dish, pin.served) == (choice.meal, offered.id, False) for pin in rules.pins.get(choice.day, ())
    ):
        return f"{offered.label} is banned here"
    return next((reason for _, _, reason in rules.objections(offered, choice.day, choice.meal)), None)
