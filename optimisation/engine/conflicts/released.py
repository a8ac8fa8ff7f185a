"""Released tables of rule kinds, made from the facts in `kinds.py`. Only `menuplanning.moved` leads here."""

from ..kinds import FaultKind, Form, RuleKind

LISTS = {kind: kind.collection for kind in RuleKind if kind.collection and kind.form in (Form.AMOUNT, Form.COUNT)}
DISH_SETS = tuple(kind for kind in RuleKind if kind.form is Form.DISH_SET)
SWITCHES = tuple(kind for kind in RuleKind if kind.form is Form.SWITCH)
LET_GO_FIRST = tuple(RuleKind)
ROUTINE = tuple(kind for kind in RuleKind if kind.routine)
ONLY_WORSEN = {fault: (fault.rule_kind, fault.ceiling) for fault in FaultKind if fault.ceiling}
