"""What a food contains, and what follows from that.

Statuses are mappings from an allergen's code to contains, may_contain or free. One that is left out is unknown.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, Protocol

from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext as _

if TYPE_CHECKING:
    from foods.models import Allergen

Statuses = Mapping[str, str]

GRAVEST_FIRST = CONTAINS, MAY_CONTAIN, UNKNOWN, FREE = ("contains", "may_contain", "unknown", "free")
WARNINGS = (CONTAINS, MAY_CONTAIN)

# The cereals and nuts that Regulation (EU) 1169/2011, Annex II, names.
KINDS = {
    "gluten": ("wheat", "rye", "barley", "oats", "spelt", "khorasan"),
    "nuts": ("almonds", "hazelnuts", "walnuts", "cashews", "pecans", "brazil_nuts", "pistachios", "macadamias"),
}
PARENT = {kind: parent for parent, kinds in KINDS.items() for kind in kinds}
# A warning of the first is one of the second. Spelt and khorasan are wheats, which matters on the US list.
_IMPLIES = (("spelt", "wheat"), ("khorasan", "wheat"), *PARENT.items())
# A food of such an origin contains at least one of these.
OF_ORIGIN = {"dairy": ("milk",), "egg": ("eggs",), "fish": ("fish",), "shellfish": ("crustaceans", "molluscs")}


class Declares(Protocol):
    """An ingredient, or a dish without a recipe."""

    @property
    def allergens(self) -> Statuses: ...

    @property
    def origin(self) -> str: ...


class Removal(NamedTuple):
    code: str
    before: str
    after: str


def gravest(*statuses: str) -> str:
    return min(statuses, key=GRAVEST_FIRST.index)


def is_graver(status: str, than: str) -> bool:
    return GRAVEST_FIRST.index(status) < GRAVEST_FIRST.index(than)


def known(statuses: Statuses) -> dict[str, str]:
    return {code: str(status) for code, status in statuses.items() if status != UNKNOWN}


def is_named(parent: str, statuses: Statuses) -> bool:
    """Whether a named cereal or nut accounts for the parent's warning."""
    return statuses.get(parent) in WARNINGS and any(statuses.get(kind) == statuses[parent] for kind in KINDS[parent])


def settled(stated: Statuses, origin: str = "") -> dict[str, str]:
    """The statements as they are stored: with the warnings that they imply, and without a “free” that they belie."""
    statuses = known(stated)
    for parent, kinds in KINDS.items():
        if statuses.get(parent) == MAY_CONTAIN and any(statuses.get(kind) == CONTAINS for kind in kinds):
            # “Contains hazelnuts, may contain nuts” warns of the other nuts.
            statuses = dict.fromkeys(kinds, MAY_CONTAIN) | statuses
    for code, wider in _IMPLIES:
        if statuses.get(code) in WARNINGS:
            statuses[wider] = gravest(statuses[code], statuses.get(wider, UNKNOWN))
    of_origin = OF_ORIGIN.get(origin, ())
    if len(of_origin) == 1:
        statuses[of_origin[0]] = CONTAINS
    for one_is_there in (of_origin, *(kinds for parent, kinds in KINDS.items() if statuses.get(parent) in WARNINGS)):
        if all(statuses.get(code) == FREE for code in one_is_there):
            statuses = {code: status for code, status in statuses.items() if code not in one_is_there}
    return statuses


def implied(stated: Statuses, origin: str = "") -> dict[str, str]:
    """All that is known of one food. What is free of gluten is free of each cereal; unnamed gluten may be any."""
    statuses = settled(stated, origin)
    return statuses | {kind: FREE for kind, parent in PARENT.items() if statuses.get(parent) == FREE}


@lru_cache(maxsize=4096)
def _by_status(stated: tuple[tuple[str, str], ...], origin: str) -> tuple[frozenset[str], ...]:
    statuses = implied(dict(stated), origin)
    return tuple(frozenset(code for code in statuses if statuses[code] == each) for each in (*WARNINGS, FREE))


def allergens_of(
    foods: Iterable[Declares], codes: Iterable[str], *, added: Statuses | None = None, complete: bool = True
) -> dict[str, str]:
    """The status of each of `codes`, unknown included, in a mixture of the foods.

    `added` is what a dish says on top of its recipe: it can warn, as of a shared fryer, but never clear.
    A mixture that is not `complete` holds something else too, and so is known to be free of nothing.
    """
    parts = {_by_status(tuple(food.allergens.items()), food.origin) for food in foods}
    free = frozenset.intersection(*(part[2] for part in parts)) if parts and complete else frozenset()
    statuses = dict.fromkeys(free, FREE)
    statuses |= {code: MAY_CONTAIN for part in parts for code in part[1]}
    statuses |= {code: CONTAINS for part in parts for code in part[0]}
    if added:
        warnings = settled({code: status for code, status in added.items() if status in WARNINGS})
        unnamed = [parent for parent in KINDS if parent in warnings and not is_named(parent, warnings)]
        for code, status in ({kind: UNKNOWN for parent in unnamed for kind in KINDS[parent]} | warnings).items():
            statuses[code] = gravest(status, statuses.get(code, UNKNOWN))
    return {code: statuses.get(code, UNKNOWN) for code in codes}


def restated(before: Statuses, after: Statuses, origin: str = "") -> dict[str, str]:
    """What to store when somebody changes a food's statements from `before` to `after`."""
    statuses = settled(after, origin)
    for parent, kinds in KINDS.items():
        was_clear = before.get(parent) == FREE or is_named(parent, before)
        if was_clear and statuses.get(parent) != FREE and not is_named(parent, statuses):
            # It was free of wheat because it had no gluten, or only barley, and that no longer holds.
            unfounded = [kind for kind in kinds if before.get(kind) == statuses.get(kind) == FREE]
            statuses = {code: status for code, status in statuses.items() if code not in unfounded}
    return statuses


def contradicted(stated: Statuses, origin: str = "") -> list[str]:
    """The allergens that a food is said to be free of, though its origin or a named cereal or nut says otherwise."""
    statuses, of_origin = settled(stated, origin), OF_ORIGIN.get(origin, ())
    return [
        code
        for code, status in stated.items()
        if status == FREE and (statuses.get(code) in WARNINGS or (code in of_origin and code not in statuses))
    ]


def eased(before: Statuses, after: Statuses) -> list[Removal]:
    """Each allergen that reads as safer than it did, be it only from unknown to free."""
    old, new = implied(before), implied(after)
    pairs = (Removal(code, old.get(code, UNKNOWN), new.get(code, UNKNOWN)) for code in old | new)
    return [pair for pair in pairs if is_graver(pair.before, pair.after)]


def removals(before: Statuses, after: Statuses) -> list[Removal]:
    """The warnings that are gone or weaker: “contains” to “may contain” counts, and so does either to unknown."""
    return [each for each in eased(before, after) if each.before in WARNINGS]


def removals_in_words(found: Sequence[Removal], names: Mapping[str, str]) -> str:
    """For a person to confirm. `names` are the allergens' by code."""
    words = {CONTAINS: _("contains"), MAY_CONTAIN: _("may contain"), UNKNOWN: _("unknown"), FREE: _("free")}
    return "; ".join(
        _("%(allergen)s, from “%(before)s” to “%(after)s”")
        % {"allergen": names.get(code, code), "before": words[before], "after": words[after]}
        for code, before, after in sorted(found)
    )


def names_with(status: str, statuses: Statuses, listed: Sequence["Allergen"]) -> str:
    """The listed allergens that have a status, such as “Gluten (barley), tree nuts (hazelnuts)”. Blank if none has."""
    statuses, names = implied(statuses), []
    for allergen in listed:
        own = statuses.get(allergen.code, UNKNOWN)
        kinds = [kind for kind in allergen.kinds if statuses.get(kind.code, UNKNOWN) == status]
        if kinds and status in WARNINGS and (len(kinds) < len(allergen.kinds) or own != status):
            names.append(f"{_in_a_sentence(allergen)} ({', '.join(map(_in_a_sentence, kinds))})")
        elif own == status:
            names.append(_in_a_sentence(allergen))
        elif kinds and status == UNKNOWN and is_named(allergen.code, statuses):
            # Or “tree nuts (hazelnuts)” would read as a promise that there are no almonds.
            names.append(_("other cereals with gluten") if allergen.code == "gluten" else _("other tree nuts"))
    return str(capfirst(", ".join(names)))


def _in_a_sentence(allergen: "Allergen") -> str:
    name = allergen.local_name
    keeps_capital = name.startswith("Brazil") or ((get_language() or "").startswith("de") and "de" in allergen.names)
    return name if keeps_capital else name[:1].lower() + name[1:]
