"""Numbers and lists as a kitchen says them."""

from collections.abc import Sequence

from .problem import Nutrient


def number(value: float) -> str:
    decimals = 0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 2 if abs(value) >= 0.1 else 4
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float) -> str:
    return f"{number(100 * share)} %"


def amount(value: float, nutrient: Nutrient) -> str:
    return f"{number(value)} {nutrient.unit}".strip()


def counted(value: float, singular: str, plural: str = "") -> str:
    return f"{number(value)} {singular if value == 1 else plural or singular + 's'}"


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
