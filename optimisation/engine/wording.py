"""Numbers and lists as a kitchen says them."""

from collections.abc import Sequence

from .problem import Nutrient

MOST_DECIMALS = 7


def number(value: float, unlike: float | None = None) -> str:
    """With as many more decimals as it takes to tell it from `unlike`, such as a limit that it only just misses."""
    decimals = 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2 if abs(value) >= 0.1 else 4
    while unlike not in (None, value) and decimals < MOST_DECIMALS and round(value - (unlike or 0), decimals) == 0:
        decimals += 1
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float, unlike: float | None = None) -> str:
    return f"{number(100 * share, None if unlike is None else 100 * unlike)} %"


def amount(value: float, nutrient: Nutrient, unlike: float | None = None) -> str:
    return f"{number(value, unlike)} {nutrient.unit}".strip()


def counted(value: float, singular: str, plural: str = "", unlike: float | None = None) -> str:
    return f"{number(value, unlike)} {singular if value == 1 else plural or singular + 's'}"


def dishes(count: float, kind: str = "") -> str:
    return counted(count, f"{kind} dish".strip(), f"{kind} dishes".strip())


def times(count: float) -> str:
    return "once" if count == 1 else "twice" if count == 2 else f"{number(count)} times"


def listed(items: Sequence[str], most: int = 6) -> str:
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
