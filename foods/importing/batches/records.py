"""What is stored of a batch: its files, what the person has said, and what was found."""

import io
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from foods.importing.options import TERM, Options, Question
from foods.importing.preview import Preview
from foods.importing.registry import KINDS

LEAVE_OUT = "-"


class File(NamedTuple):
    name: str
    content: bytes


def pack(files: Sequence[File]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for number, file in enumerate(files):
            entry = zipfile.ZipInfo(str(number))
            entry.comment = file.name[:200].encode(errors="replace")
            archive.writestr(entry, file.content)
    return packed.getvalue()


def unpack(content: bytes) -> list[File]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return [File(entry.comment.decode(), archive.read(entry)) for entry in archive.infolist()]


@dataclass
class BatchAnswers:
    """A batch's `Upload.options`."""

    create: bool = False
    # By a worksheet's key: a kind's key, or `LEAVE_OUT`.
    holds: dict[str, str] = field(default_factory=dict)
    # By a file's number.
    encodings: dict[str, str] = field(default_factory=dict)
    # A word means the same in every file.
    terms: dict[str, str] = field(default_factory=dict)
    # By a part's key: the fields of its `Options`.
    parts: dict[str, dict[str, Any]] = field(default_factory=dict)

    def options_of(self, part: str) -> Options:
        options = Options(**asdict(Options(**self.parts.get(part, {}))))
        options.terms = self.terms | options.terms
        return options

    def answer(self, asked: "Asked", value: str) -> None:
        setting = asked.question.setting
        if not asked.parts:
            self.encodings[str(asked.file)] = value
        elif setting == TERM:
            Options(terms=self.terms).answer(TERM, value)
        else:
            for part in asked.parts:
                options = Options(**self.parts.get(part.key, {}))
                options.answer(setting, value)
                self.parts[part.key] = asdict(options)


@dataclass
class Worksheet:
    """Or a whole file, if it has no worksheets or cannot be read."""

    file: int
    filename: str
    name: str = ""
    # Those that could read it, the likeliest first, and those among them that find their shape in it.
    kinds: list[str] = field(default_factory=list)
    shaped: list[str] = field(default_factory=list)
    is_clear: bool = False
    hidden: bool = False
    # What it is read as. Empty if it is left out.
    kind: str = ""
    is_told: bool = False
    fault: str = ""
    # For a file whose encoding is in doubt.
    encodings: list[tuple[str, str]] = field(default_factory=list)

    @property
    def key(self) -> str:
        return f"{self.file}/{self.name}"

    @property
    def title(self) -> str:
        return f"{self.filename} › {self.name}" if self.name else self.filename

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.kinds) and not (self.is_clear or self.hidden or self.is_told)


@dataclass
class Part:
    """The worksheets of one file that one kind reads together."""

    key: str
    file: int
    filename: str
    kind: str
    sheets: list[str]
    preview: Preview = field(default_factory=Preview)
    has_allergens: bool = False
    # Its figures mean little yet, since a part that it may build on is held up.
    waits: bool = False

    @property
    def title(self) -> str:
        return f"{self.filename} › {self.sheets[0]}" if len(self.sheets) == 1 and self.sheets[0] else self.filename

    @property
    def label(self) -> str:
        return str(KINDS[self.kind].label)


@dataclass
class Asked:
    """One question, for all the parts that raise it. With none, it is about the file's encoding."""

    question: Question
    file: int
    place: str
    parts: list[Part] = field(default_factory=list)


@dataclass
class Overview:
    """A batch's `Upload.preview`."""

    worksheets: list[Worksheet] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    # What the sheets name and the hotel lacks, by its name in the plural: made, or else refused.
    missing: dict[str, list[str]] = field(default_factory=dict)
    removals: list[str] = field(default_factory=list)
    digest: str = ""

    @property
    def blocked(self) -> bool:
        return any(part.preview.blocked for part in self.parts) or any(sheet.encodings for sheet in self.worksheets)

    @property
    def to_save(self) -> int:
        return sum(part.preview.added + part.preview.changed for part in self.parts)

    @property
    def has_refusals(self) -> bool:
        return any(part.preview.faults for part in self.parts)

    @property
    def left_out(self) -> list[Worksheet]:
        return [sheet for sheet in self.worksheets if not sheet.kind]

    def questions(self) -> list[Asked]:
        """Each once. Files may come from different hands, so only a word's meaning is shared between them."""
        asked: dict[object, Asked] = {
            sheet.key: Asked(Question(sheet.fault, "encoding", sheet.encodings), sheet.file, sheet.title)
            for sheet in self.worksheets
            if sheet.encodings
        }
        for part in self.parts:
            for question in part.preview.questions:
                if question.setting == "create" or (question.optional and part.waits):
                    continue
                about = tuple(map(tuple, question.choices)) or question.text
                key = (None if question.setting == TERM else part.file, question.setting, about)
                asked.setdefault(key, Asked(question, part.file, part.filename)).parts.append(part)
        return sorted(asked.values(), key=lambda each: each.question.optional)

    def to_json(self) -> dict[str, Any]:
        parts = [vars(part) | {"preview": part.preview.to_json()} for part in self.parts]
        return asdict(replace(self, parts=[])) | {"parts": parts}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Overview":
        worksheets = [Worksheet(**sheet) for sheet in data.get("worksheets", [])]
        parts = [Part(**part | {"preview": Preview.from_json(part["preview"])}) for part in data.get("parts", [])]
        return replace(cls(**data), worksheets=worksheets, parts=parts)
