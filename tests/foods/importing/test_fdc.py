"""FoodData Central's shapes with invented foods, and its API as a server on this machine."""

import io
import json
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from foods.importing.fdc.client import FoodDataCentralError, fetch_foods, search_foods
from foods.models import Ingredient, LibraryFood
from tests.foods.importing.sheets import load, refusal
from tests.support.cast import client_of

KEY = "key-of-the-test"


def food(number, *nutrients):
    return {"fdcId": number, "description": f"Cheese {number}", "dataType": "Foundation", "foodNutrients": nutrients}


def hit(number):
    return food(number, {"nutrientId": 1008, "nutrientName": "Energy", "unitName": "KCAL", "value": 400})


def abridged(number):
    energy = {"number": "208", "name": "Energy", "amount": 400, "unitName": "KCAL"}
    return food(number, energy | {"number": "268", "amount": 1700, "unitName": "kJ"}, energy)


def full(number):
    return food(
        number,
        {"nutrient": {"name": "Proximates"}},
        {"nutrient": {"name": "Energy", "unitName": "kcal"}, "amount": 400},
    )


class Api(BaseHTTPRequestHandler):
    """Knows cheeses 1 to 45."""

    def do_POST(self):
        address, body = urlsplit(self.path), json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.bodies.append(body)
        if self.server.trouble:
            status, reply = self.server.trouble
        elif parse_qs(address.query).get("api_key") != [KEY]:
            status, reply = 403, {"error": {"code": "API_KEY_INVALID"}}
        elif address.path == "/fdc/v1/foods/search" and 1 <= body["pageSize"] <= 200:
            hits, size = [hit(n) for n in range(1, 46) if "cheese" in body["query"]], body["pageSize"]
            page = hits[(body["pageNumber"] - 1) * size :][:size]
            status, reply = 200, {"totalHits": len(hits), "totalPages": -(-len(hits) // size), "foods": page}
        elif address.path == "/fdc/v1/foods" and len(body["fdcIds"]) <= 20:
            status, reply = 200, [abridged(number) for number in body["fdcIds"] if number <= 45]
        else:
            status, reply = 400, {}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def api(settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Api) as server:
        server.bodies, server.trouble = [], None
        settings.FDC_API_URL, settings.FDC_API_KEY = f"http://127.0.0.1:{server.server_port}/fdc/v1", KEY
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("reply", [{"foods": [hit(5)]}, abridged(5), [full(5)]], ids=["search", "abridged", "full"])
def test_saved_replies(db, reply):
    load("library", json.dumps(reply))
    assert list(LibraryFood.objects.values_list("code", "name", "nutrients")) == [("5", "Cheese 5", {"energy": 400})]


def test_kilojoules_are_not_taken_for_kilocalories_when_the_api_leaves_out_units(db):
    energies = [{"number": "268", "name": "Energy", "amount": 420}, {"number": "208", "name": "Energy", "amount": 100}]
    load("library", json.dumps(food(5, *energies)))
    assert LibraryFood.objects.get().nutrients == {"energy": 100}


@pytest.mark.parametrize(("text", "message"), [('{"a": 1}', "not a list of foods"), ('{"a":', "not valid JSON")])
def test_other_json_is_refused(db, text, message):
    assert message in refusal("library", text)


def test_the_csv_download_is_joined_and_its_samples_are_left_out(db):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "x/food.csv", "fdc_id,data_type,description\n1,sample_food,A\n2,foundation_food,B\n3,foundation_food,C"
        )
        archive.writestr(
            "x/nutrient.csv",
            "id,name,unit_name,nutrient_nbr\n1008,Energy,KCAL,208\n2047,Energy (Atwater General Factors),KCAL,957\n"
            '1005,"Carbohydrate, by difference",G,205',
        )
        archive.writestr(
            "x/food_nutrient.csv",
            "fdc_id,nutrient_id,amount\n1,1008,9\n2,2047,99\n2,1008,100\n2,1005,\n3,2047,50\n3,1005,-0.2",
        )
    load("library", file.getvalue())
    assert dict(LibraryFood.objects.values_list("name", "nutrients")) == {
        "B": {"energy": 100},
        "C": {"energy": 50, "carbohydrate": 0},
    }


def test_searching_pages_and_keeps_operators_out_of_the_query(api):
    page = search_foods('Cheese, 1/2 "fat', page=3)
    assert ([found.fdc_id for found in page.foods], page.total, page.pages) == ([41, 42, 43, 44, 45], 45, 3)
    assert (page.foods[0].energy_kcal, api.bodies[0]["query"]) == (400, "cheese, 1 2 fat")
    assert search_foods("gravel").foods == []


def test_details_are_fetched_twenty_at_a_time(api):
    assert len(fetch_foods(list(range(1, 48)))) == 45
    assert [len(body["fdcIds"]) for body in api.bodies] == [20, 20, 7]


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ((429, {}), "for an hour"),
        ((403, {}), "refused"),
        ((503, {}), "error 503"),
        ((200, b"<html>"), "could not be read"),
        ((200, {}), "could not be read"),
    ],
)
def test_errors_are_explained_once_and_without_the_key(api, trouble, message):
    api.trouble = trouble
    with pytest.raises(FoodDataCentralError, match=message) as error:
        search_foods("cheese")
    assert KEY not in str(error.value) and len(api.bodies) == 1


def test_without_a_key_nothing_is_sent(api, settings):
    settings.FDC_API_KEY = ""
    with pytest.raises(FoodDataCentralError, match="FDC_API_KEY"):
        search_foods("cheese")
    assert api.bodies == []


def test_a_chef_makes_ingredients_from_a_search(api, chef, in_hotel):
    client = client_of(chef)
    found = client.get("/admin/importing/upload/search/?q=cheese").text
    assert "Cheese 20" in found and "page=2" in found and KEY not in found
    review = client.post("/admin/importing/upload/search/", {"food": [3]}, follow=True)
    client.post(review.request["PATH_INFO"], {"confirm": "", "digest": review.context["preview"].digest})
    assert list(Ingredient.objects.values_list("name", "source", "source_code", "nutrients")) == [
        ("Cheese 3", "USDA FoodData Central", "3", {"energy": 400})
    ]


def test_the_unit_of_a_branded_foods_serving_is_fetched_too(api):
    api.trouble = 200, [abridged(7) | {"dataType": "Branded"}]
    fetch_foods([7])
    assert api.bodies == [{"fdcIds": [7], "format": detail} for detail in ("abridged", "full")]
