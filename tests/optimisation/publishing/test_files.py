import csv
import datetime
import io
import re

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from foods.models import Dish
from optimisation.publishing.actions import publish
from optimisation.publishing.guest_links import create_link
from tests.optimisation.publishing.dining import expect, march, publish_dishes
from tests.support.cast import client_of
from tests.support.kitchen import add_dish, free_of_all_but

NAME = "=Μουσακάς & <b>борщ</b> <img src='x'/> ő"
LONG = "Slow-roasted shoulder of lamb with lemon potatoes and wild oregano from the hills of Crete"
PDFS = ["print/menu/", "print/card/", "print/labels/", "print/allergens/", "kitchen/", "purchasing/"]


def fetch(user, page, file_format="pdf", **query):
    answer = client_of(user).get(f"/h/aegean/{page}", {"format": file_format, **query})
    assert answer.status_code == 200
    return answer.content


def pages_of(content):
    return PdfReader(io.BytesIO(content)).pages


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in pages_of(content)).split())


@pytest.fixture
def named(draft):
    Dish.objects.filter(code="main-1").update(name=NAME)
    draft.hotel.name = "<Aegean> & Co"
    draft.hotel.save()
    expect(march(1), FB=10)
    return publish(draft, by=None)


def test_every_pdf_keeps_text_as_text_on_the_hotels_paper_and_shows_staff_no_cost(named, hotel, staff, chef):
    hotel.paper = "letter"
    hotel.save()
    for page in PDFS:
        content = fetch(staff, page)
        text = text_of(content)
        assert ("Tahini" if page == "purchasing/" else NAME) in text, page
        assert "<Aegean> & Co" in text and "€" not in text
        assert sorted(pages_of(content)[0].mediabox[2:]) == [612, 792]
    assert "€" in text_of(fetch(chef, "purchasing/"))


def test_sheets_hold_typed_dates_no_formulas_and_no_cost_for_staff(named, staff, chef):
    for page in ("print/menu/", "kitchen/", "purchasing/", f"published/versions/{named.pk}/file/"):
        assert not re.search("EUR|Cost|Price", fetch(staff, page, "csv").decode())
    headings, first, *_rest = load_workbook(io.BytesIO(fetch(chef, "print/menu/", "xlsx"))).active.rows
    row = {heading.value: cell for heading, cell in zip(headings, first, strict=True)}
    assert (row["Date"].value, row["Cost of a serving (EUR)"].value) == (datetime.datetime(2027, 3, 1), 1)
    assert (row["Dish"].value, row["Dish"].data_type, row["Contains"].value) == (NAME, "s", "Sesame")
    rows = list(csv.reader(fetch(chef, "purchasing/", "csv").decode("utf-8-sig").splitlines()))
    assert ["Greengrocer", "tomato", "Tomato", "1500", "g", "500", "3", "1", "3", "3"] in rows


def test_four_weeks_print_on_four_a4_pages_with_a_long_name_whole(in_hotel, staff):
    add_dish("lamb", name=LONG, allergens=free_of_all_but("milk") | {"nuts": "may_contain", "fish": "unknown"})
    publish_dishes([{"lunch": ["lamb"], "dinner": ["lamb"]}] * 28)
    content = fetch(staff, "print/menu/", weeks=4)
    assert [[round(side) for side in page.mediabox[2:]] for page in pages_of(content)] == [[842, 595]] * 4
    text = text_of(content)
    assert len(LONG) == 90 and text.count(f"{LONG} 7 (8) ?") == 56
    assert all(f"{march(day):%a} {day} Mar" in text.replace(",", "") for day in range(1, 29))
    assert "7 Milk" in text and "8 Tree nuts" in text


def test_a_day_too_full_for_one_page_runs_on_and_loses_nothing(in_hotel, staff):
    codes = [add_dish(f"dish-{number}", name=f"{LONG} {LONG} #{number}#").code for number in range(14)]
    publish_dishes([{"lunch": codes}])
    for page in PDFS:
        assert len(set(re.findall(r"#\d+#", text_of(fetch(staff, page, guests=3))))) == 14, page


def test_the_matrix_has_the_hotels_list_and_tells_unknown_from_absent(in_hotel, staff):
    add_dish("bread", allergens={"wheat": "contains", "sesame": "may_contain", "fish": "free"})
    publish_dishes([{"lunch": ["bread"]}])

    def matrix():
        [row] = csv.DictReader(fetch(staff, "print/allergens/", "csv").decode("utf-8-sig").splitlines())
        return row

    assert len(matrix()) == 1 + 14
    in_hotel.allergen_list = "us"
    in_hotel.save()
    row = matrix()
    assert len(row) == 1 + 9
    statuses = [row[name] for name in ("Wheat", "Sesame", "Fish", "Milk")]
    assert statuses == ["Contains", "May contain", "Does not contain", "Not known"]


def test_the_qr_card_carries_the_public_address(in_hotel, manager, settings):
    settings.PUBLIC_URL = "https://menus.example.com"
    link = create_link(place="Lift", by=manager)
    assert f"https://menus.example.com/guests/{link.token}/" in text_of(fetch(manager, f"guest-links/{link.pk}/qr/"))


def test_a_greek_pdf_says_that_it_is_model_translated(named, staff):
    for page in PDFS:
        greek = client_of(staff).get(f"/h/aegean/{page}", {"format": "pdf"}, headers={"Accept-Language": "el"})
        assert "από γλωσσικό μοντέλο" in text_of(greek.content), page
    assert "model-translated" not in text_of(fetch(staff, PDFS[0]))
