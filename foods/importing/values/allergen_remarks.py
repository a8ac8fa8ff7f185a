"""What titles, notes and unread columns say of allergens in passing. It can cast doubt, but never states anything."""

import re
from functools import cache

from foods.importing import synonyms
from foods.importing.tables import fold

_LONGEST = 2000
# German and Dutch write “Erdnussspuren” and “glutenvrij” as one word.
_ENDING = re.compile(r"(?<=\w\w)(spuren|haltig\w*|frei|vrij)\b")
_TRACES = re.compile(
    r"\b(?:may|might|can|could) (?:also )?contain|\b(?:traces?|spuren|sporen|tracce|trazas|sladow\w+|ιχνη)\b"
    r"|[ck]ontamina|επιμολυν|\b(?:kann|konnen|peut|peuvent|puo|possono|pueden?|moze|moga|μπορει|ενδεχεται)\b"
)
_HOLDS = re.compile(r"\b(?:contains?|containing|enthalt\w*|haltig\w*|contien\w+|bevat\w*|zawiera\w*|περιεχ\w+)\b")
_FREE = re.compile(r"\b(?:free|frei|vrij|suitable|geeignet|sans|senza|sin|bez|χωρις|καταλληλ\w+)\b")
_LACTOSE = re.compile("la[ckt]to[sz]|λακτοζ")


def _words(text: str) -> str:
    return _ENDING.sub(r" \1", fold(text[:_LONGEST]))


@cache
def _names() -> re.Pattern[str]:
    phrases = sorted(synonyms.meanings("allergens"), key=len, reverse=True)
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, phrases))})\b")


def mentioned_in(text: str) -> set[str]:
    """The codes of the allergens that the text names."""
    words = _words(text).replace("nuss spuren", "nusse spuren").replace("nuss frei", "nusse frei")
    return {synonyms.meanings("allergens")[name] for name in _names().findall(words)}


def speaks_of_traces(text: str) -> bool:
    return bool(_TRACES.search(_words(text)))


def speaks_of_freedom(text: str) -> bool:
    return bool(_FREE.search(_words(text)))


def warned_of_in(text: str) -> set[str]:
    """The allergens of a remark such as “Contains celery” or “Erdnussspuren möglich”."""
    return mentioned_in(text) if speaks_of_traces(text) or _HOLDS.search(_words(text)) else set()


def is_only_lactose(name: str) -> bool:
    """Lactose comes with milk, but a food without it may be full of milk protein."""
    words = _words(name)
    return bool(_LACTOSE.search(words)) and "milk" not in mentioned_in(re.sub(rf"(?:{_LACTOSE.pattern})\w*", "", words))
