"""What a person can tell the importer about a file, and what the importer asks."""

from dataclasses import dataclass, field

from foods.importing.faults import Doubt

# The setting of a question whose answers read “Their heading=our_field”.
MAPPING = "map"
# And of one whose answers read “course:Their word=our_code”.
TERM = "term"


@dataclass
class Options:
    # From a heading to "field", "field:unit" or "field:unit/basis"; "" leaves the column out.
    mapping: dict[str, str] = field(default_factory=dict)
    # From "course:Starter" to the code of one of the hotel's courses; likewise for "meals" and "groups".
    terms: dict[str, str] = field(default_factory=dict)
    encoding: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    sheet: str = ""
    source: str = ""

    def answer(self, setting: str, value: str) -> None:
        if setting in (MAPPING, TERM):
            theirs, _equals, ours = value.rpartition("=")
            (self.mapping if setting == MAPPING else self.terms)[theirs.strip()] = ours.strip()
        else:
            setattr(self, setting, value)


@dataclass
class Question:
    text: str
    setting: str
    choices: list[tuple[str, str]]
    # Left unanswered, it costs only the rows that it is about.
    optional: bool = False

    @classmethod
    def from_doubt(cls, doubt: Doubt, place: str = "") -> "Question":
        return cls(f"{place}: {doubt}" if place else str(doubt), doubt.setting, doubt.choices)


def source_from_filename(filename: str) -> str:
    return (filename.rpartition(".")[0] or filename)[:120]
