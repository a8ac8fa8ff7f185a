"""FoodData Central's API (https://fdc.nal.usda.gov/api-guide), with the installation's key."""

import http.client
import json
import re
import urllib.error
import urllib.request
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.utils.translation import gettext as _

from foods.importing.fdc.food_records import food_amounts, food_name
from foods.importing.tables.size_limits import MAX_FILE_BYTES

WHOLE_FOODS = ["Foundation", "SR Legacy", "Survey (FNDDS)"]
BRANDED = ["Branded"]
# The API takes up to 200 results a page, but only 20 foods in one request for details.
FOODS_AT_ONCE = 20
TIMEOUT_SECONDS = 15
# These are search operators to the API, and an unbalanced one is answered with an error.
_OPERATORS = re.compile(r'[+\-!(){}\[\]^"~*?:\\/&|<>=]')


class FoodDataCentralError(Exception):
    """With a message fit to show. It never holds the key."""


@dataclass(frozen=True)
class FoundFood:
    fdc_id: int
    name: str
    data_type: str
    energy_kcal: float | None


@dataclass(frozen=True)
class SearchPage:
    foods: list[FoundFood]
    total: int
    number: int
    pages: int


def search_foods(name: str, *, branded: bool = False, page: int = 1) -> SearchPage:
    """Pages count from 1."""
    query = " ".join(_OPERATORS.sub(" ", name).lower().split())
    if not query:
        return SearchPage([], 0, 1, 0)
    criteria = {
        "query": query,
        "dataType": BRANDED if branded else WHOLE_FOODS,
        "requireAllWords": True,
        "pageSize": FOODS_AT_ONCE,
        "pageNumber": page,
    }
    reply = _post("foods/search", criteria)
    try:
        foods = [
            FoundFood(int(food["fdcId"]), food_name(food), food.get("dataType", ""), _energy(food))
            for food in reply["foods"]
        ]
        return SearchPage(foods, int(reply["totalHits"]), page, int(reply["totalPages"]))
    except (KeyError, TypeError, ValueError, AttributeError):
        raise _unreadable() from None


def fetch_foods(fdc_ids: list[int]) -> list[Any]:
    """The foods with their nutrients. The API leaves out, without a word, those that it does not have."""
    foods = _fetch(fdc_ids, "abridged")
    # Only the full format says whether a branded food's figures are per 100 ml.
    branded = [food.get("fdcId") for food in foods if food.get("dataType") == "Branded"]
    units = {food.get("fdcId"): food.get("servingSizeUnit") for food in _fetch(branded, "full")}
    return [
        food | {"servingSizeUnit": units[food.get("fdcId")]} if units.get(food.get("fdcId")) else food for food in foods
    ]


def _fetch(fdc_ids: list[int], detail: str) -> list[Any]:
    foods = []
    for first in range(0, len(fdc_ids), FOODS_AT_ONCE):
        reply = _post("foods", {"fdcIds": fdc_ids[first : first + FOODS_AT_ONCE], "format": detail})
        if reply and not (isinstance(reply, list) and all(isinstance(food, dict) for food in reply if food)):
            raise _unreadable()
        foods += [food for food in reply or () if food]
    return foods


def _energy(food: dict[str, Any]) -> float | None:
    energies = {name.lower(): amount for name, amount in food_amounts(food).items() if isinstance(amount, float)}
    return next(
        (energies[name] for name in sorted(energies, reverse=True) if re.match(r"energy.*\(kcal\)", name)), None
    )


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        """The key goes to the configured address and nowhere else."""


def _post(path: str, body: dict[str, Any]) -> Any:
    if not settings.FDC_API_KEY:
        raise FoodDataCentralError(_("This installation has no key for FoodData Central. Its admin sets FDC_API_KEY."))
    request = urllib.request.Request(
        f"{settings.FDC_API_URL.rstrip('/')}/{path}?{urlencode({'api_key': settings.FDC_API_KEY})}",
        data=json.dumps(body).encode(),
        headers={"Content-Type": "application/json", "Accept": "application/json"},
    )
    try:
        with urllib.request.build_opener(_NoRedirects).open(request, timeout=TIMEOUT_SECONDS) as response:
            return json.loads(response.read(MAX_FILE_BYTES))
    except urllib.error.HTTPError as error:
        error.close()
        raise FoodDataCentralError(_explain(error.code)) from None
    except (OSError, http.client.HTTPException):
        raise FoodDataCentralError(_("FoodData Central cannot be reached. Try again later.")) from None
    except ValueError:
        raise _unreadable() from None


def _explain(status: int) -> str:
    if status == 429:
        return _("The key has used up its requests (1,000 an hour). FoodData Central blocks it for an hour.")
    if status in (401, 403):
        return _("FoodData Central refused this installation's key. Its admin should check FDC_API_KEY.")
    if status in (400, 404):
        return _("FoodData Central could not answer this. Try other words, or an earlier page.")
    return _("FoodData Central is not working just now (error %(status)d). Try again later.") % {"status": status}


def _unreadable() -> FoodDataCentralError:
    return FoodDataCentralError(_("FoodData Central sent a reply that could not be read. Try again later."))
