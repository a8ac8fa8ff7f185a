import pytest

from foods.importing.exporting import export_sheet
from tests.foods.importing.sheets import load, refusal
from tests.support.api import Api
from tests.support.kitchen import add_ingredient, add_recipe


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_older_export_or_read_takes_off_no_newer_line(chef, in_hotel, file_format):
    cake = add_recipe("cake", (add_ingredient("flour"), 100.5), (add_ingredient("sugar"), 20))
    api, address = Api(chef, in_hotel), f"recipes/{cake.pk}/"
    read, sheet = api.get(address), export_sheet("recipes", file_format)
    assert load("recipes", sheet).changed == 0
    walnuts = {"ingredient": add_ingredient("walnuts").code, "quantity": 5, "unit": "g"}
    revision = api.patch(address, read | {"lines": [*read["lines"], walnuts]})["revision"]
    api.patch(address, read, 409)
    assert "would lose: walnuts" in refusal("recipes", sheet)
    assert cake.lines.count() == 3
    load("recipes", f"code,ingredient,quantity,unit,revision\ncake,flour,100,g,{revision}")
    assert cake.lines.count() == 1
