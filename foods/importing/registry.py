"""The kinds of import. An app registers its own in a module or package named `importing`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from django.utils.functional import Promise

from foods.importing.options import SETTINGS, Setting

if TYPE_CHECKING:
    from foods.importing.resources.base import SheetResource
    from foods.importing.shapes.plain_rows import Shape
    from foods.importing.tables.cells import Sheet


@dataclass(frozen=True)
class Product:
    """For a kind that makes one thing of a whole sheet, as a menu is made: what undoing needs to know of it."""

    of: Callable[[Any], Any]  # given the resource
    # Why it cannot be deleted, or "".
    in_use: Callable[[Any], str]
    delete: Callable[[Any, Any], None]  # given the row and the user


@dataclass(frozen=True)
class ImportKind:
    """All that the pages, the queue, the API and the commands know of a kind."""

    resource: "type[SheetResource[Any]]"
    label: str | Promise
    # What such a sheet looks like, for the import page.
    hint: str | Promise
    # Kinds build on those with a lower number.
    order: int
    # The address of the page that shows what was imported.
    list_url: Callable[[], str]
    # Tried in turn on each worksheet. One that has none of them is read as a table.
    shapes: "Sequence[Shape]" = ()
    # Reads a file that is no spreadsheet, given its bytes and encoding, or gives None.
    own_format: "Callable[[bytes, str], list[Sheet] | None] | None" = None
    # Picks the worksheets that are read together. By default those that have a shape, or else the best table.
    together: Callable[[list[Any]], list[Any]] | None = None
    # What `--create` may make: by the word that `--term` uses for it, the resource's look-up and the model.
    may_make: Mapping[str, tuple[str, type[Any]]] = field(default_factory=dict)
    # Given the resource and the new rows, fills in what they cannot be saved without. Returns other rows that it saved.
    prepare_new: Callable[[Any, list[Any]], list[Any]] | None = None
    # The models that it writes besides its own and those of `may_make`. Undoing puts back only what is named.
    also_writes: Sequence[type[Any]] = ()
    product: Product | None = None
    settings: Sequence[Setting] = ()
    # Whether the sheet names only what the hotel has, so that the right encoding is the one that gives no fault.
    names_settle_encoding: bool = False
    exports: bool = True
    # For all hotels, and imported by a platform admin.
    is_shared: bool = False

    @property
    def key(self) -> str:
        return str(self.resource.kind)

    @property
    def model(self) -> type[Any]:
        return self.resource._meta.model

    @property
    def writes(self) -> list[type[Any]]:
        """Each before those that may point at it."""
        made = [model for _lookup, model in self.may_make.values()]
        return [*self.also_writes, *made, *([] if self.product else [self.model])]

    def __str__(self) -> str:
        return self.key


KINDS: dict[str, ImportKind] = {}
RESOURCES: "dict[str, type[SheetResource[Any]]]" = {}


def register(kind: ImportKind) -> None:
    KINDS[kind.key], RESOURCES[kind.key] = kind, kind.resource
    SETTINGS.extend(setting for setting in kind.settings if setting not in SETTINGS)


def import_kinds(*, shared: bool | None = None) -> list[ImportKind]:
    """In the order in which they build on each other."""
    return sorted((kind for kind in KINDS.values() if shared in (None, kind.is_shared)), key=lambda kind: kind.order)


def written_tables() -> list[type[Any]]:
    """The hotel's models that any kind writes row by row, each before those that may point at it."""
    return list(dict.fromkeys(model for kind in import_kinds(shared=False) for model in kind.writes))


def kind_choices() -> list[tuple[str, Any]]:
    return [(kind.key, kind.label) for kind in import_kinds()]
