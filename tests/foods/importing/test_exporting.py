import pytest

from foods.importing.exporting import export_sheet, template_sheet
from foods.importing.kinds import Kind
from foods.models import Dish, LibraryFood
from menuplanning.hotels.tenancy import hotel_scope
from tests.foods.importing.sheets import load

pytestmark = [pytest.mark.usefixtures("in_hotel"), pytest.mark.parametrize("file_format", ["csv", "xlsx"])]
SHEETS = {
    "ingredients": "code;name;name_de;yield;contains;free_from;fat;CO2e;note;archived\n"
    '007;=Crème;Sahne;92,5;milk;others;<0,5;1,125;"two\nlines";yes',
    "prices": "ingredient;date;pack;price;price_high;supplier\n007;1.3.2027;1,250 kg;1,25;2;@home",
    "recipes": "code;name;portions;ingredient;quantity;method\n"
    "R;-R;4;007;1,5 kg;Stir.\nR;;;007;2 g;\nS;+S;1;R;1 batch;",
    "families": "code;name;min_gap;max_per_meal\nf;F;3;",
    "dishes": "code;name;course;meals;groups;recipe;families;months;liking;price;sodium_mg\n"
    "1;Total;main;lunch|dinner;fish:0,5|dairy;R;f;6-8;-2;;\nNA;Salt;soup;lunch;;;;;;1,12;1250",
    "library": "code;name;Iron (mg);CO2e\n1;=Rye;Tr;0,396",
}


def test_every_export_imports_again_unchanged_and_fills_another_hotel_alike(file_format, other_hotel):
    for kind, sheet in SHEETS.items():
        load(kind, sheet)
    exports = {kind: export_sheet(kind, file_format) for kind in SHEETS}
    originals = {kind: export_sheet(kind, "csv") for kind in SHEETS}
    for kind, content in exports.items():
        preview = load(kind, content, source="Another name")
        assert (preview.added, preview.changed, preview.unused_headings) == (0, 0, [])
    LibraryFood.objects.all().delete()
    with hotel_scope(other_hotel):
        for kind, content in exports.items():
            load(kind, content)
        assert {kind: export_sheet(kind, "csv") for kind in SHEETS} == originals
        assert Dish.objects.count() == 2


def test_every_template_imports_as_it_is(file_format):
    for kind in Kind.values:
        preview = load(kind, template_sheet(kind, file_format))
        assert preview.added and not preview.unused_headings
