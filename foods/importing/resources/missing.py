"""What a sheet names and the hotel lacks: offered as new, beside a likely match that only a person accepts."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _
from rapidfuzz import fuzz, process

from foods.importing.faults import shorten
from foods.importing.options import TERM, YES, Options, Question
from foods.importing.preview import Preview
from foods.importing.resources.coded import code_from_name
from foods.importing.resources.entries import Entry
from foods.importing.tables import cell_text, fold, is_error
from foods.importing.values.lookup import Lookup
from foods.importing.values.widgets import Text

CREATE = "create"
# In place of a code in `--term`: this one name is to be made.
NEW = "+"
_NAMES_SHOWN = 12
_MATCHES_OFFERED = 50
_LIKELY = 80


@dataclass
class Missing:
    """Answers for a look-up that finds nothing. `term` is the word for such rows in `--term`, such as "ingredient"."""

    term: str
    lookup: Lookup[Any]
    model: type[Any]
    options: Options
    # By the name in the sheet: the unsaved row, or None where it was not asked to be made.
    rows: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.lookup.when_missing = self._answer

    @cached_property
    def _accepted(self) -> dict[str, str]:
        pairs = ((key.partition(":"), code) for key, code in self.options.terms.items())
        return {word.casefold(): code for (term, _colon, word), code in pairs if term == self.term}

    def _answer(self, text: str) -> Any:
        if accepted := self.lookup.by_code.get(self._accepted.get(text.casefold(), "")):
            return accepted
        name = Text().clean(text) or ""
        if is_error(text) or len(name) > 200 or not any(map(str.isalpha, name)):
            return None
        if not self.options.answers.get(CREATE) and self._accepted.get(text.casefold()) != NEW:
            return self.rows.setdefault(text, None)
        code = code_from_name(name)
        if code in self.lookup.by_code:
            code = f"{code[:55]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
        row = self.rows[text] = self.model(code=code, name=name)
        self.lookup.add(code, row, name, text)
        return row

    def needed_by(self, entries: Iterable[Entry]) -> list[Any]:
        """The new rows that these entries name. What only a refused row names is not made."""
        if not any(self.rows.values()):
            return []
        cells = {cell for entry in entries for row in (entry, *entry.parts) for cell in row.cells.values()}
        named = {fold(cell_text(cell)) for cell in cells}
        return [row for text, row in self.rows.items() if row and fold(text) in named]

    @property
    def not_made(self) -> list[str]:
        return [text for text, row in self.rows.items() if row is None]

    def report(self, preview: Preview, entries: list[Entry]) -> None:
        made = self.needed_by(entries)
        names = [row.name for row in made] or self.not_made
        if not names:
            return
        meta = self.model._meta
        about = {
            "count": len(names),
            "what": meta.verbose_name if len(names) == 1 else meta.verbose_name_plural,
            "names": ", ".join(shorten(name, 40) for name in names[:_NAMES_SHOWN]) + "…" * (len(names) > _NAMES_SHOWN),
        }
        if made:
            preview.note(_("%(count)d new %(what)s, with only what the sheet says: %(names)s.") % about)
        if self.term == "course":
            return  # Each has a question of its own, with all the hotel's courses to choose from.
        if not made:
            question = _("The sheet names %(count)d %(what)s that you do not have: %(names)s. Make them?") % about
            preview.questions.append(Question(question, CREATE, [(YES, _("Yes, make what is missing"))], optional=True))
        stored = {code: fold(row.name) for code, row in self.lookup.by_code.items() if row.pk}
        for name in names[:_MATCHES_OFFERED]:
            close = process.extract(fold(name), stored, scorer=fuzz.token_set_ratio, score_cutoff=_LIKELY, limit=3)
            if choices := [(f"{self.term}:{name}={code}", self.lookup.by_code[code].name) for *_rest, code in close]:
                question = _("Is “%(name)s” your “%(ours)s”?") % {"name": shorten(name), "ours": choices[0][1]}
                preview.questions.append(Question(question, TERM, choices, optional=True))
