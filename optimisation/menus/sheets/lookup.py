"""Finding the meals and dishes that a sheet names."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _

from foods.importing.faults import shorten
from foods.importing.tables import fold

_LIST_SEPARATOR = re.compile(r"[|\n;]")


class Lookup:
    """Codes by code or by name in any language, whatever the case and accents."""

    def __init__(self, rows: Iterable[tuple[str, str, dict[str, str]]]) -> None:
        self.names: dict[str, str] = {}
        self.labels: dict[str, set[str]] = defaultdict(set)
        for code, name, other_names in rows:
            self.names[code] = name
            for label in filter(None, map(fold, (code, name, *other_names.values()))):
                self.labels[label].add(code)

    def knows(self, text: str) -> bool:
        return text.strip() in self.names or fold(text) in self.labels

    def code(self, text: str, missing: str) -> str:
        if text.strip() in self.names:
            return text.strip()
        codes = sorted(self.labels.get(fold(text), ()))
        if len(codes) > 1:
            message = _("“%(name)s” could be any of %(codes)s. Write its code.")
            raise ValueError(message % {"name": shorten(text), "codes": ", ".join(codes[:5])})
        if not codes:
            message = missing % {"name": shorten(text)}
            if close := difflib.get_close_matches(fold(text[:200]), self.labels, n=1, cutoff=0.7):
                message += " " + _("Did you mean “%(name)s”?") % {"name": self.names[min(self.labels[close[0]])]}
            raise ValueError(message)
        return codes[0]


def dishes_in(text: str, dishes: Lookup) -> list[str]:
    """A name may itself hold a comma or a semicolon, so the whole text is tried before its parts."""
    for parts in ([text], re.split(r"[|\n]", text), _LIST_SEPARATOR.split(text), re.split(r"[|\n;,]", text)):
        if all(dishes.knows(part) for part in parts if part.strip()):
            break
    else:
        parts = _LIST_SEPARATOR.split(text)
    return [dishes.code(part, _("The catalogue has no dish “%(name)s”.")) for part in parts if part.strip()]
