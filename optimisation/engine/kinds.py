"""The kinds of rule that a problem sets, and of fault that the checker finds. Each is equal to its name in JSON."""

from enum import Enum, StrEnum, auto
from typing import Self


class Form(Enum):
    """How a kind of rule is eased."""

    AMOUNT = auto()  # a limit that moves by any amount
    COUNT = auto()  # a limit that moves in whole dishes, portions or days
    DISH_SET = auto()  # the same setting on many dishes, or more such dishes
    SWITCH = auto()  # it holds, or is lifted


_LIMITS = ("min", "max")
_SHARES = ("share_min", "share_max")
_ON_DISHES = ("add", "min_gap", "max_uses", "max_per_day")


class RuleKind(StrEnum):
    """Of two sets of rules that clash, a conflict is told in the one whose kinds stand later here.

    `fields` are the settings of such a rule. `collection` is the problem's list that holds the rule's subject, if one
    does. A `routine` rule is one that a kitchen takes as given, so that any number of them are told in one phrase.
    """

    form: Form
    fields: tuple[str, ...]
    collection: str
    routine: bool

    def __new__(
        cls, value: str, form: Form, fields: tuple[str, ...], collection: str = "", routine: bool = False
    ) -> Self:
        kind = str.__new__(cls, value)
        kind._value_, kind.form, kind.fields, kind.collection, kind.routine = value, form, fields, collection, routine
        return kind

    FAMILY = "family", Form.COUNT, ("min_gap", "max_per_meal", "max_per_day"), "families", True
    COURSE_DISHES = "course_dishes", Form.DISH_SET, _ON_DISHES, "", True
    MEAL = "meal", Form.AMOUNT, _SHARES, "meals"
    COURSE = "course", Form.COUNT, _LIMITS, "", True
    THEME = "theme", Form.COUNT, _LIMITS, "themes"
    GROUP = "group", Form.COUNT, _LIMITS, "groups"
    NUTRIENT = "nutrient", Form.AMOUNT, (*_LIMITS, *_SHARES), "nutrients"
    DISH = "dish", Form.COUNT, ("min_uses",), "dishes"
    PIN = "pin", Form.SWITCH, ("served", "banned")
    GROUP_DISHES = "group_dishes", Form.DISH_SET, _ON_DISHES, "groups"
    THEME_DISHES = "theme_dishes", Form.DISH_SET, _ON_DISHES, "themes"
    RISK = "risk", Form.AMOUNT, ("limit",)
    ALLERGEN = "allergen", Form.SWITCH, ("excluded",)
    CHOICE = "choice", Form.SWITCH, ("required",), "choices"
    SEASON = "season", Form.SWITCH, ("days",)
    PREVIOUS = "previous", Form.SWITCH, ("gaps",)
    # A day that a replan may not change. It is set on the run, not in the problem.
    LOCK = "lock", Form.SWITCH, ("free",)

    @classmethod
    def of(cls, name: str) -> "RuleKind":
        """The kind with this name, which may be a plain string from JSON."""
        return cls[name.upper()]


class FaultKind(StrEnum):
    """`rule_kind` is what is broken: None where the menu is malformed, or a dish is not listed for the meal.

    `ceiling` is that rule's field, if it is a limit that further dishes could only break by more. Where the same kind
    of fault also tells of a minimum, it is `two_sided`.
    """

    rule_kind: RuleKind | None
    ceiling: str
    two_sided: bool

    def __new__(cls, value: str, rule: RuleKind | None = None, ceiling: str = "", two_sided: bool = False) -> Self:
        kind = str.__new__(cls, value)
        kind._value_, kind.rule_kind, kind.ceiling, kind.two_sided = value, rule, ceiling, two_sided
        return kind

    DAYS = "days"
    UNKNOWN_MEAL = "unknown_meal"
    UNKNOWN_DISH = "unknown_dish"
    TWICE = "twice"
    MEAL = "meal"
    SEASON = "season", RuleKind.SEASON
    ALLERGEN = "allergen", RuleKind.ALLERGEN
    PIN = "pin", RuleKind.PIN
    CHOICE = "choice", RuleKind.CHOICE
    CHOICE_MISSING = "choice_missing", RuleKind.CHOICE
    ENERGY_SHARE = "energy_share", RuleKind.MEAL
    COURSE = "course", RuleKind.COURSE, "max", True
    THEME = "theme", RuleKind.THEME, "max", True
    GROUP = "group", RuleKind.GROUP, "max", True
    NUTRIENT_MIN = "nutrient_min", RuleKind.NUTRIENT
    NUTRIENT_MAX = "nutrient_max", RuleKind.NUTRIENT, "max"
    NUTRIENT_SHARE = "nutrient_share", RuleKind.NUTRIENT
    NUTRIENT_WEEK = "nutrient_week", RuleKind.NUTRIENT, "max", True
    NUTRIENT_MENU = "nutrient_menu", RuleKind.NUTRIENT, "max", True
    FAMILY_PER_MEAL = "family_per_meal", RuleKind.FAMILY, "max_per_meal"
    FAMILY_PER_DAY = "family_per_day", RuleKind.FAMILY, "max_per_day"
    FAMILY_GAP = "family_gap", RuleKind.FAMILY, "min_gap"
    GAP = "gap", RuleKind.COURSE_DISHES, "min_gap"
    MAX_USES = "max_uses", RuleKind.COURSE_DISHES, "max_uses"
    MAX_PER_DAY = "max_per_day", RuleKind.COURSE_DISHES, "max_per_day"
    MIN_USES = "min_uses", RuleKind.DISH

    @classmethod
    def of(cls, name: str) -> "FaultKind":
        """The kind with this name, which may be a plain string from JSON."""
        return cls[name.upper()]
