"""Checks a batch's parts in turn, each against the catalogue as those before it leave it.

That takes writing them. A preview is therefore an import that is rolled back, and both are the same code.
"""

import hashlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.db import transaction

from foods.importing.batches.records import BatchAnswers, Overview, Part
from foods.importing.batches.sorting import Sorted
from foods.importing.importer import CheckedImport, ImportRefused, Progress, Recall, check_import
from foods.importing.options import YES, source_from_filename
from foods.importing.registry import KINDS
from foods.importing.resources.missing import CREATE
from foods.importing.tables import fold
from foods.models import Ingredient, Recipe
from foods.upkeep.warning_losses import Losses, losses_in_words, watching_warnings

_MOST_REORDERINGS = 5


@dataclass
class BatchRun:
    found: Sorted
    answers: BatchAnswers
    recall: Callable[[Part], Recall]
    by: User | None = None
    on_progress: Progress = lambda share: None
    # By a part's key.
    checked: dict[str, CheckedImport] = field(default_factory=dict)

    def preview(self) -> Overview:
        """Leaves the catalogue as it was."""
        for _attempt in range(_MOST_REORDERINGS):
            overview = self._in_turn(keep=False)
            if not self._put_sub_recipes_first():
                break
        return overview

    def save(self, order: list[str]) -> Overview:
        """The caller rolls its transaction back unless the overview is the one that was confirmed."""
        places = {key: place for place, key in enumerate(order)}
        self.found.parts.sort(key=lambda part: places.get(part.key, len(places)))
        return self._in_turn(keep=True)

    def _in_turn(self, *, keep: bool) -> Overview:
        parts, held_up = self.found.parts, set[str]()
        overview = Overview(self.found.worksheets, list(parts))
        losses: Losses | None = None
        with ExitStack() as writing:
            for done, part in enumerate(parts):
                self.on_progress(done / len(parts))
                checked = self._check(part, overview)
                part.waits = bool(held_up - {part.kind})
                # The write lock is not taken before it is needed. What only adds rows last is not rehearsed at all.
                if not part.preview.blocked and (keep or part is not parts[-1] or part.preview.changed):
                    if losses is None:
                        writing.enter_context(transaction.atomic())
                        if not keep:
                            writing.callback(transaction.set_rollback, True)
                        losses = writing.enter_context(watching_warnings())
                    with suppress(ImportRefused):  # It has put its reason into the preview.
                        checked.save(skip_refused=True, by=self.by, filename=part.filename if keep else "")
                held_up |= {part.kind} if part.preview.blocked else set()
        removals = [line for part in parts for line in part.preview.removals] + losses_in_words(losses or {})
        overview.removals = list(dict.fromkeys(removals))
        outline = [(part.key, part.preview.digest, part.preview.blocked) for part in parts]
        overview.digest = hashlib.sha256(repr((outline, self.answers, overview.removals)).encode()).hexdigest()
        return overview

    def _check(self, part: Part, overview: Overview) -> CheckedImport:
        options = self.answers.options_of(part.key)
        options.source = source_from_filename(part.filename)
        options.answers |= {CREATE: YES} if self.answers.create else {}
        checked = check_import(part.kind, self.found.cells[part.key], options, recall=self.recall(part))
        self.checked[part.key], part.preview, resource = checked, checked.preview, checked.resource
        allergens = getattr(resource, "allergens", None)
        part.has_allergens = any(allergens and column.field in allergens.keys for column in part.preview.columns)
        if not part.preview.blocked:
            part.preview.moved_dishes = resource.moved_dishes()
        for each in checked.missing:
            if names := [row.name for row in each.needed_by(resource.to_save())] or each.not_made:
                listed = overview.missing.setdefault(str(each.model._meta.verbose_name_plural), [])
                listed[:] = dict.fromkeys([*listed, *names])
        return checked

    def _put_sub_recipes_first(self) -> bool:
        """A sheet of sauces goes before the sheet that names them, or they would be taken for missing ingredients."""
        parts = self.found.parts
        of_recipes = [part for part in parts if KINDS[part.kind].model is Recipe]
        for place, user in enumerate(of_recipes):
            missing = self.checked[user.key].missing
            lacking = {fold(name) for each in missing if each.model is Ingredient for name in each.rows}
            for later in of_recipes[place + 1 :]:
                entries = self.checked[later.key].resource.entries
                if any(entry.instance and fold(entry.instance.name) in lacking for entry in entries):
                    parts.remove(later)
                    parts.insert(parts.index(user), later)
                    return True
        return False
