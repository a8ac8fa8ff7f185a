"""Names in any script print as they were typed."""

import io

import pytest
from pypdf import PdfReader

from optimisation.publishing.paper.shaping import _left_to_right, _runs
from optimisation.publishing.paper.typesetting import Document, markup, plain, words
from tests.optimisation.publishing.dining import publish_dishes
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, add_ingredient, add_recipe, free_of_all_but

NAMES = ["肉じゃが", "宫保鸡丁", "김치찌개", "שקשוקה", "كشري", "ต้มยำกุ้ง", "पनीर टिक्का", "Hummus חומוס (חריף)"]


@pytest.fixture(autouse=True)
def sheet(in_hotel):
    return Document("Menu")


def seen(paragraph):
    """Its letters from left to right."""
    runs = _left_to_right(_runs(paragraph.letters))
    return "".join(letter.text for run in runs for letter in run[:: -1 if run[0].level % 2 else 1])


def glyphs(text):
    paragraph = words(text, 10)
    return [glyph.codepoint for run in _runs(paragraph.letters) for glyph, _place in paragraph._shape(run)]


@pytest.mark.parametrize("name", [*NAMES, "இட்லி", "قورمه\u200cسبزی", "حلیم ٹکڑے"])
def test_every_letter_has_a_glyph(name):
    assert glyphs(name) and 0 not in glyphs(name)


def test_arabic_letters_join():
    assert len({*glyphs("ههه"), *glyphs("ه")}) == 4


def test_a_name_runs_its_own_way_and_leaves_its_neighbours_in_place():
    assert seen(markup(f"or {plain('אבג 12')} <b>1,7</b>", 10)) == "or 12 גבא 1,7"
    # HarfBuzz mirrors both brackets.
    assert seen(words("Hot אב (גד)", 10)) == "Hot )דג( בא"


def test_a_long_text_without_spaces_wraps_and_runs_over_pages(sheet):
    pages = PdfReader(io.BytesIO(sheet.render([words("肉じゃが" * 400, 20)]))).pages
    assert len(pages) > 1 and sum(page.extract_text().count("肉") for page in pages) == 400


def test_every_pdf_holds_the_names(staff):
    for number, name in enumerate(NAMES):
        food = add_ingredient(f"food-{number}", name=name, supplier="مزرعة", allergens=free_of_all_but("milk"))
        add_dish(f"dish-{number}", name=name, recipe=add_recipe(f"dish-{number}", (food, 100)))
    publish_dishes([{"lunch": [f"dish-{number}" for number in range(len(NAMES))]}])
    for address in ("print/labels/", "print/card/", "print/menu/", "print/allergens/", "kitchen/", "purchasing/"):
        content = client_of(staff).get(f"/h/aegean/{address}", {"format": "pdf", "guests": 5}).content
        text = "".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
        assert [name for name in NAMES[:5] if name not in text] == [], address
