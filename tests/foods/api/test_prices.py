from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from foods.models import Ingredient, Price
from foods.upkeep.history import last_change
from menuplanning.accounts.models import AuditEntry
from tests.support.api import Api, faults_in
from tests.support.kitchen import add_ingredient


@pytest.fixture
def api(in_hotel, chef):
    for code in ("fig", "leek", "rice"):
        add_ingredient(code)
    return Api(chef, in_hotel)


def price(ingredient, amount="1.00", **fields):
    usual = {"date": "2020-01-01", "pack_size": 1, "pack_unit": "kg"}
    return usual | {"ingredient": ingredient, "price": amount} | fields


def stored():
    return sorted(Price.objects.values_list("ingredient__code", "price"))


def test_a_bulk_update_adds_changes_and_can_be_sent_again(api, chef):
    body = {"prices": [price("fig"), price("leek", "2.50"), price("rice", "3", date="2020-02-01")]}
    assert api.post("prices/bulk/", body) == {"added": 1, "changed": 1, "unchanged": 1}
    assert api.post("prices/bulk/", body) == {"added": 0, "changed": 0, "unchanged": 3}
    assert stored() == [("fig", 1), ("leek", Decimal("2.5")), ("rice", 1), ("rice", 3)]
    assert AuditEntry.objects.get(action="prices.updated").summary == "Prices: 1 added, 1 changed."
    assert last_change(Ingredient.objects.get(code="leek")).by == chef
    assert [row["price"] for row in api.results("prices/?ingredient=rice&first=2020-01-02")] == ["3.0000"]


@pytest.mark.parametrize(
    ("bad", "fields"),
    [
        (
            [price("figg"), price("leek", "-1"), price("rice", price_high="0.5")],
            ["prices.1.ingredient", "prices.2.price", "prices.3.price_high"],
        ),
        ([price("fig", "3")], ["prices.1"]),
        ([price("leek")] * 5000, ["prices"]),
    ],
)
def test_one_bad_price_stops_all_and_every_fault_is_named(api, bad, fields):
    before = stored()
    assert list(faults_in(api.post("prices/bulk/", {"prices": [price("fig", "9"), *bad]}, 400))) == fields
    assert stored() == before


def test_a_long_price_list_is_saved_in_a_few_queries(api, django_assert_max_num_queries):
    prices = [price("fig", supplier=f"Supplier {number}") for number in range(200)]
    with django_assert_max_num_queries(40):
        assert api.post("prices/bulk/", {"prices": prices})["added"] == 200


def upload(api, text, **fields):
    form = {"kind": "prices", "file": SimpleUploadedFile("march.csv", text.encode()), **fields}
    return api.client.post(api.root + "imports/", form).json()


def test_a_sheet_is_imported_once_its_doubts_are_answered(api):
    sheet, before = "ingredient;date;pack_size;pack_unit;Ours\nfig;01/02/2021;1;kg;4,50\n", stored()
    assert "file" in faults_in(upload(api, sheet))
    assert list(faults_in(upload(api, sheet, map="Ours=price"))) == ["date_order"]
    answers = {"map": "Ours=price", "date_order": "dmy"}
    assert upload(api, sheet, **answers, dry_run=True)["added"] == 1
    assert stored() == before
    assert upload(api, sheet, **answers)["added"] == 1
    assert (str(Price.objects.first().date), Price.objects.first().price) == ("2021-02-01", Decimal("4.5"))
    assert AuditEntry.objects.get(action="import.prices").by == "chef"


def test_a_sheet_is_refused_whole_and_never_reaches_the_shared_library(api):
    sheet, before = "ingredient,pack_size,pack_unit,price\nfig,1,kg,4\nmango,1,kg,5\n", stored()
    assert faults_in(upload(api, sheet))["file"].startswith("Row 3")
    assert list(faults_in(upload(api, sheet, kind="library"))) == ["kind"]
    assert upload(api, sheet * 6000)["error"]["code"] == "too_large"
    assert stored() == before
    assert upload(api, sheet, skip_refused=True).items() >= {"added": 1, "refused": 1}.items()


def test_a_price_takes_its_suppliers_terms(api):
    terms = {"until": "2020-02-01", "article_code": "F-7", "minimum_order": "3.00", "availability": "unavailable"}
    api.post("prices/bulk/", {"prices": [price("fig", supplier="Hill", **terms)]})
    [saved] = api.results("prices/?supplier=Hill")
    assert (saved["until"], saved["article_code"], saved["availability"]) == ("2020-02-01", "F-7", "unavailable")
    assert Decimal(str(saved["minimum_order"])) == 3
    assert "before the first" in faults_in(api.patch(f"prices/{saved['id']}/", {"until": "2019-01-01"}, 400))["until"]
