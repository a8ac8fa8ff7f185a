"""What a price list's titles, address block and footnotes say of all its prices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from foods.importing.columns.fields import synonym_ranks
from foods.importing.columns.headings import words_of
from foods.importing.columns.price_lists import includes_tax, says, terms
from foods.importing.tables import Table, cell_text, fold
from foods.importing.tables.dates import month_numbers
from foods.importing.tables.numbers import CURRENCY_SIGNS

_PERCENT = re.compile(r"(?<![\d.,])(\d{1,2}(?:[.,]\d{1,2})?) ?%")
# A code or a word needs “in”, a label or a figure beside it: TRY OUR VEAL is not in lira, nor Euro Foods in euros.
_NAME = r"(?:[A-Z]{3}|(?i:euros?|ευρώ))\b"
_CURRENCY = re.compile(rf"US\$|R\$|[€$£¥₺₹₽₴]|(?:(?<=\b(?i:in|en|σε) )|(?<=[:\d] )|(?<=\()){_NAME}")
_DATE = re.compile(
    r"\b(?:\d{4}-\d\d-\d\d|\d\d?([./-])\d\d?\1(?:\d{4}|\d\d)"
    r"|\d\d?(?:\.|st|nd|rd|th|er)? (?:de |of )?(?P<month>[^\W\d]{3,12})\.?,? (?:de )?\d{4}"
    r"|(?P<first>[^\W\d]{3,12})\.? \d\d?(?:st|nd|rd|th)?, \d{4})\b"
)
_SENTENCE_END = re.compile(r"[;|\n]|(?<=[^\W\d]{5})[.,] |(?<=[A-Z]{3}|\d\d%)[.,] ")
_LONGEST = 500


@dataclass
class Titles:
    """Dates stay as written, since their order may have to be asked."""

    supplier: str = ""
    date: str = ""
    until: str = ""
    includes_tax: bool = False
    tax_rates: set[Decimal] = field(default_factory=set)
    # The sentence that offers a discount, with its percentage.
    discount: tuple[str, Decimal] | None = None
    currencies: set[str] = field(default_factory=set)


def percentages(text: str) -> set[Decimal]:
    return {Decimal(figure.replace(",", ".")) for figure in _PERCENT.findall(text)}


def read_titles(table: Table) -> Titles:
    titles = Titles()
    for label, value in _labelled(table):
        words = words_of(fold(label))
        if words in synonym_ranks("prices", "supplier"):
            titles.supplier = titles.supplier or value
        elif words in synonym_ranks("prices", "date") and _DATE.fullmatch(value):
            titles.date = value
        elif words in synonym_ranks("prices", "currency") and value.lower() in CURRENCY_SIGNS:
            titles.currencies.add(value)
    for line in (line[:_LONGEST] for line in [*table.titles, *table.footnotes]):
        _read_dates(titles, line)
        titles.currencies |= {sign for sign in _CURRENCY.findall(line) if sign.lower() in CURRENCY_SIGNS}
        for sentence in _SENTENCE_END.split(line):
            titles.includes_tax |= bool(includes_tax(sentence))
            if says(sentence, "tax") or says(sentence, "gross"):
                titles.tax_rates |= percentages(sentence)
            elif says(sentence, "discount") and (rates := percentages(sentence)):
                titles.discount = sentence, max(rates)
    return titles


def _labelled(table: Table) -> Iterator[tuple[str, str]]:
    """“Supplier: Hill Farm”, in one cell or in two."""
    for row in table.title_rows:
        texts = [cell_text(cell)[:_LONGEST] for cell in row.cells if cell != ""]
        for text, following in zip(texts, [*texts[1:], ""], strict=True):
            label, _colon, value = text.partition(":")
            if value := value.strip() or ("" if following.endswith(":") else following):
                yield label, value


def _read_dates(titles: Titles, line: str) -> None:
    """A date counts by the words before it. One with none, such as the day of printing, says nothing."""
    dates = [
        found
        for found in _DATE.finditer(line)
        if not (month := found["month"] or found["first"]) or fold(month) in month_numbers()
    ]
    if len(dates) == 2:
        between = line[dates[0].end() : dates[1].start()].strip()
        if between in ("-", "–", "—") or terms("until").fullmatch(fold(between)):
            titles.date, titles.until = dates[0][0], dates[1][0]
            return
    start = 0
    for found in dates:
        before, start = " ".join(fold(line[start : found.start()]).split()[-3:]), found.end()
        if terms("until").search(before):
            titles.until = found[0]
        elif terms("since").search(before):
            titles.date = found[0]
