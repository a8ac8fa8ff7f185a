import pytest

from foods.models import Change
from tests.support.api import Api
from tests.support.cast import client_of
from tests.support.forms import page_of, submit
from tests.support.kitchen import add_dish

pytestmark = pytest.mark.usefixtures("in_hotel")
NAMES = {"el": "Φακές", "de": "Linsensuppe"}


@pytest.mark.parametrize(
    ("change", "names"),
    [
        ({"name": "Chicken soup"}, {}),
        ({"name": "Chicken soup", "names": NAMES | {"el": "Κοτόσουπα"}}, {"el": "Κοτόσουπα"}),
        ({"name": "Lentil Soup"}, NAMES),
    ],
)
def test_a_new_name_takes_its_old_translations_off(chef, hotel, change, names):
    soup = add_dish("soup", name="Lentil soup", names=NAMES)
    assert Api(chef, hotel).patch(f"dishes/{soup.pk}/", change)["names"] == names
    assert Change.objects.filter(to_review=True).exists() == (names != NAMES)


def test_so_does_the_form(chef):
    soup = add_dish("soup", name="Lentil soup", names=NAMES)
    submit(client_of(chef), page_of(soup), {"name": "Chicken soup"})
    soup.refresh_from_db()
    assert (soup.name, soup.names) == ("Chicken soup", {})
