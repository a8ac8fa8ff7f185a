"""Whatever is written in a known way reads back as it was, and nothing else crashes a parser."""

import datetime
from contextlib import suppress
from decimal import Decimal

from babel.dates import format_date
from babel.numbers import format_decimal, get_decimal_symbol
from hypothesis import given, settings
from hypothesis import strategies as st

from foods.importing.tables import DateReader, Doubt, NumberReader
from foods.importing.tables.cell_formats import format_of
from foods.importing.values.order_guides import PackNotation
from foods.importing.values.packs import read_pack

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)
locales = st.sampled_from(["en_GB", "en_US", "el_GR", "de_DE", "de_CH", "fr_FR", "it_IT", "es_ES"])
sizes = st.decimals("0.01", 999, places=2)
POUND, OUNCE, GALLON = Decimal("453.59237"), Decimal("28.349523125"), Decimal("3785.411784")


@seeded
@given(st.decimals(0, 10**7, places=3), locales)
def test_a_number_reads_back_or_is_asked_about(number, locale):
    text = format_decimal(number, locale=locale)
    assert NumberReader(get_decimal_symbol(locale)).read(text) == number
    with suppress(Doubt):
        assert NumberReader().read(text) == number


@seeded
@given(st.dates(datetime.date(2000, 1, 1), datetime.date(2060, 1, 1)), locales, st.sampled_from(["short", "long"]))
def test_a_date_reads_back_or_is_asked_about(date, locale, style):
    text = format_date(date, style, locale=locale)
    assert DateReader("mdy" if locale == "en_US" else "dmy").read(text) == date
    with suppress(Doubt):
        assert DateReader().read(text) == date


@seeded
@given(
    st.integers(1, 200),
    sizes,
    st.sampled_from([("kg", 1), ("KG", 1), ("g", 1), ("cl", 10), ("λτ", 1)]),
    st.sampled_from(["{n} x {size} {unit}", "{n}x{size}{unit}", "{size} {unit} × {n}", "{n} Dosen à {size} {unit}"]),
    st.sampled_from(".,"),
)
def test_a_case_holds_its_count_times_its_size(count, size, unit, pattern, mark):
    text = pattern.format(n=count, size=str(size).replace(".", mark), unit=unit[0])
    assert read_pack(NumberReader(), PackNotation([text]).plain(text)).total == count * size * unit[1]


@seeded
@given(
    st.integers(1, 200),
    sizes | st.integers(1, 9),
    st.sampled_from([("LB", POUND), ("#", POUND), ("OZ", OUNCE), ("GAL", GALLON), ("QT", GALLON / 4), ("CT", 1)]),
    st.sampled_from(["{n}/{size} {unit}", "{n}/{size}{unit}", "{n}/{size}/{unit}AV", "{n}/{size}{unit}/AV"]),
)
def test_an_order_guides_pack_holds_its_count_times_its_size(count, size, unit, pattern):
    text = pattern.format(n=count, size=size, unit=unit[0])
    total = read_pack(NumberReader(), PackNotation([text, "4/5 LB"]).plain(text)).total
    assert abs(total - count * size * unit[1]) < Decimal("0.001")


@settings(seeded, max_examples=400)
@given(st.lists(st.sampled_from([*'0123459/x.,-# "[$€', "kg", "LB", "gal", "CT", "e9", "½", "May"]), max_size=9))
def test_any_text_is_read_or_refused(parts):
    text = "".join(parts).strip()
    format_of(text)
    with suppress(ValueError):
        pack = read_pack(NumberReader(), PackNotation([text], answer="fraction").plain(text))
        assert pack is None or pack.total >= 0
    with suppress(ValueError):
        number = NumberReader().read(text)
        assert number is None or number.is_finite()
    with suppress(ValueError):
        date = DateReader().read(text)
        assert date is None or 1970 <= date.year <= 2200
