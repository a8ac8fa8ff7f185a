import re

import pytest
from django.test import Client
from icalendar import Calendar

from foods.models import Dish
from optimisation.publishing.actions import publish
from optimisation.publishing.guest_links import create_link
from optimisation.publishing.models import GuestLink
from tests.optimisation.publishing.dining import march
from tests.support.cast import client_of

NASTY = "<b>Pie</b>; a,b\r\nEND:VEVENT\r\nBEGIN:VEVENT"


@pytest.fixture
def named(draft):
    Dish.objects.filter(code="main-1").update(name=NASTY, names={"el": "Πίτα"})
    return publish(draft, by=None, note="Staff only")


def test_guests_read_dishes_allergens_and_energy_and_nothing_else(named, manager):
    address = create_link(place="Tables", by=manager).get_absolute_url()
    for client in (Client(), client_of(manager)):
        page = client.get(address).text
        assert all(text in page for text in ("&lt;b&gt;Pie", "Contains: Sesame", "520 kcal", "Monday 1 March"))
        assert not re.search("(?i)aegean|€|Tables|Staff only|Spring week|Tiny|manager|Tahini|Main-3", page)


def test_the_page_is_in_the_guests_language(named):
    address = create_link(place="Tables", by=None).get_absolute_url()
    for answer in (Client().get(address, headers={"Accept-Language": "el-GR"}), Client().get(f"{address}?lang=el")):
        assert all(text in answer.text for text in ("Πίτα", "Περιέχει: Σουσάμι", "Δευτέρα 1 Μαρτίου", "μοντέλο"))


def test_a_link_works_until_it_is_revoked_and_only_as_its_own_kind(named, manager):
    client = client_of(manager)
    client.post("/h/aegean/guest-links/", {"place": "Lift", "kind": "page"})
    link = GuestLink.objects.get()
    address = link.get_absolute_url()
    assert len(link.token) >= 32
    assert client.get(f"/h/aegean/guest-links/{link.pk}/qr/").content.count(b"<svg") == 1
    assert [Client().get(each).status_code for each in (address, f"{address}menu.ics", "/guests/x/")] == [200, 404, 404]
    client.post(f"/h/aegean/guest-links/{link.pk}/revoke/")
    revoked = Client().get(address)
    assert (revoked.status_code, revoked.text) == (404, Client().get("/guests/x/").text)


def test_the_feed_has_whole_days_that_keep_their_ids_and_text_stays_text(named):
    address = create_link(place="Reception", kind="feed", by=None).get_absolute_url()

    def events():
        return Calendar.from_ical(Client().get(address).content).walk("VEVENT")

    before = events()
    assert [event["dtstart"].dt for event in before] == [march(day) for day in range(1, 8)]
    assert "• <b>Pie</b>; a,b END:VEVENT BEGIN:VEVENT (Contains: Sesame)" in before[0]["description"]
    publish(named.draft, by=None, replace=True)
    assert [event["uid"] for event in events()] == [event["uid"] for event in before]
