"""What a person can tell the importer about a file, and what the importer asks."""

from dataclasses import dataclass, field

from foods.importing.faults import Doubt

# The setting of a question whose answers read “Their heading=our_field”.
MAPPING = "map"
# And of one whose answers read “course:Their word=our_code”.
TERM = "term"
NAMESAKES = "namesakes"
YES = "yes"
# As the answer to which sheet is meant. No worksheet can have this name.
EVERY_SHEET = "*"


@dataclass(frozen=True)
class Setting:
    """Something that a question can ask for. Its name is also a flag of `import_data` and a field of the API."""

    name: str
    help: str
    # Given or not, with no value. Given, it is `YES`.
    is_switch: bool = False
    # Whether the answer also holds for the next file with the same headings.
    remembered: bool = False
    metavar: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


SETTINGS = [
    Setting(NAMESAKES, "What a line means that names both an ingredient and a recipe.", metavar="ingredient|recipe"),
    Setting("allergen_numbers", "What allergens' numbers stand for.", remembered=True, metavar="eu|own"),
    Setting("unmarked_allergens", "What a blank among ticks, or “None”, means.", metavar="free|unknown"),
    Setting("known_names", "Whether a new code beside a known name is that row or another.", metavar="same|new"),
    Setting("create", "Make the ingredients, courses and dishes that the sheet names and the hotel lacks.", True),
    Setting("portions", "Stands in where a recipe gives no number of portions.", metavar="N"),
    Setting("supplier", "Whose prices they are, where the sheet does not say.", metavar="NAME"),
    Setting("tax_included", "The rate in prices that include tax but name no rate.", remembered=True, metavar="N"),
    Setting("discount", "What a price list's discounts are: percent, amount or none.", remembered=True, metavar="KIND"),
    Setting("pack_stroke", "What a pack such as 3/4 LB is: case or fraction.", remembered=True, metavar="KIND"),
    Setting("unclear_availability", "Whether goods of unclear availability can be had: yes or no.", metavar="ANSWER"),
    Setting("currency", "The prices' currency, where a title names another.", metavar="CODE"),
]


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
    # By the name of a `Setting`.
    answers: dict[str, str] = field(default_factory=dict)

    def answer(self, setting: str, value: str) -> None:
        if setting in (MAPPING, TERM):
            theirs, _equals, ours = value.rpartition("=")
            (self.mapping if setting == MAPPING else self.terms)[theirs.strip()] = ours.strip()
        elif setting in vars(self):
            setattr(self, setting, value)
        else:
            self.answers[setting] = value


@dataclass
class Question:
    text: str
    setting: str
    # With none, the answer is typed.
    choices: list[tuple[str, str]]
    # Left unanswered, it costs only the rows that it is about.
    optional: bool = False

    @classmethod
    def from_doubt(cls, doubt: Doubt, place: str = "") -> "Question":
        return cls(f"{place}: {doubt}" if place else str(doubt), doubt.setting, doubt.choices)


def source_from_filename(filename: str) -> str:
    return (filename.rpartition(".")[0] or filename)[:120]


def series_of(filename: str) -> str:
    """The same for “Metro 2027-03.xlsx” and “Metro_2027-04.csv”: one supplier's lists are usually named alike."""
    return "".join(filter(str.isalpha, source_from_filename(filename).casefold()))
