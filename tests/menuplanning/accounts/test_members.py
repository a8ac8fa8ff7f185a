import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from menuplanning.accounts import members
from menuplanning.accounts.models import AuditEntry, Invitation
from menuplanning.accounts.tokens import issue_token, token_for
from tests.support.cast import PASSWORD, add_member, client_of

NEW_PASSWORD = "figs-with-thyme-honey"
pytestmark = pytest.mark.usefixtures("in_hotel")


def link_in(response):
    return re.search(r'<code id="secret">http://testserver(.*?)</code>', response.text)[1]


def invitation(manager, role="chef", email=""):
    return link_in(client_of(manager).post("/h/aegean/members/", {"name": "New cook", "role": role, "email": email}))


def sign_up(link, username="cook"):
    return Client().post(link, {"username": username, "password1": PASSWORD, "password2": PASSWORD})


def act_on(member, action, by, **data):
    membership = member.memberships.get(hotel__slug="aegean")
    return client_of(by).post(f"/h/aegean/members/{membership.pk}/{action}/", data, follow=True)


def set_password(link):
    client = Client()
    client.post(
        client.get(link, follow=True).request["PATH_INFO"],
        {"new_password1": NEW_PASSWORD, "new_password2": NEW_PASSWORD},
    )


def test_an_invitation_makes_one_member_once(hotel, manager):
    link = invitation(manager)
    assert sign_up(link).url == "/h/aegean/"
    assert hotel.role_of(User.objects.get(username="cook")) == "chef"
    assert sign_up(link, "second").status_code == 404
    assert not User.objects.filter(username="second").exists()
    assert [entry.action for entry in AuditEntry.objects.all()] == ["member.added", "member.invited"]


def test_an_invitation_is_mailed_where_mail_is_set_up(manager, settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    link = invitation(manager, email="cook@example.org")
    assert link in mailoutbox[0].body


def test_someone_with_an_account_joins_with_it(hotel, manager, other_manager):
    client_of(other_manager).post(invitation(manager, "staff"))
    assert hotel.role_of(other_manager) == "staff"


def test_a_member_cannot_raise_their_role_with_an_invitation(hotel, manager, staff):
    client_of(staff).post(invitation(manager, "manager"))
    assert hotel.role_of(staff) == "staff"


def test_an_invitation_expires(manager):
    link = invitation(manager)
    Invitation.objects.update(expires_at=timezone.now())
    assert sign_up(link).status_code == 404


def test_an_invitation_ends_when_its_author_is_no_longer_a_manager(hotel, manager):
    link = invitation(manager, "manager")
    act_on(manager, "role", by=add_member(hotel, "manager", "owner"), role="staff")
    assert sign_up(link).status_code == 404


def test_removal_ends_sessions_and_tokens_at_once(hotel, manager, chef):
    session, token = client_of(chef), issue_token(chef, "Till")
    assert token_for(token).user == chef
    act_on(chef, "remove", by=manager)
    assert session.get("/account/").url.startswith("/login/")
    assert token_for(token) is None
    assert hotel.role_of(chef) is None


@pytest.mark.parametrize("action", ["remove", "role"])
def test_a_manager_cannot_change_their_own_membership(hotel, manager, action):
    assert "Ask another manager" in act_on(manager, action, by=manager, role="staff").text
    assert hotel.role_of(manager) == "manager"


def test_a_handed_over_link_sets_a_password_once(manager, staff):
    link = link_in(act_on(staff, "reset", by=manager))
    set_password(link)
    staff.refresh_from_db()
    assert staff.check_password(NEW_PASSWORD)
    assert "has expired" in Client().get(link, follow=True).text


def test_no_link_is_made_for_an_account_that_opens_more(hotel, manager, other_manager, platform_admin):
    for user in (other_manager, platform_admin):
        hotel.memberships.create(user=user, role="staff")
        assert "belongs to this hotel alone" in act_on(user, "reset", by=manager).text


@pytest.mark.parametrize("since", ["joined another hotel", "became a platform admin", "the manager left"])
def test_a_link_made_earlier_stops_working(hotel, other_hotel, manager, staff, since):
    link = link_in(act_on(staff, "reset", by=manager))
    if since == "joined another hotel":
        other_hotel.memberships.create(user=staff, role="manager")
    elif since == "became a platform admin":
        User.objects.filter(pk=staff.pk).update(is_superuser=True)
    else:
        members.remove_member(manager.memberships.get(), by=add_member(hotel, "manager", "owner"))
    set_password(link)
    staff.refresh_from_db()
    assert staff.check_password(PASSWORD)


def test_only_a_manager_revokes_another_persons_token(manager, chef, staff):
    secret = issue_token(chef, "Till")
    address = f"/h/aegean/tokens/{token_for(secret).pk}/revoke/"
    assert client_of(staff).post(address).status_code == 404
    assert secret not in client_of(manager).get("/h/aegean/tokens/").text
    client_of(manager).post(address)
    assert token_for(secret) is None


def test_a_link_that_no_phone_could_open_says_so(manager, settings):
    settings.ALLOWED_HOSTS = ["localhost", "menus.example"]
    for host, warned in [("localhost", True), ("menus.example", False)]:
        page = client_of(manager).post("/h/aegean/members/", {"name": "Eleni", "role": "staff"}, headers={"host": host})
        assert ("this computer only" in page.text) == warned


def test_staff_reach_their_api_tokens_from_their_account(staff, hotel):
    client = client_of(staff)
    client.get(hotel.get_absolute_url())
    tokens = reverse("members:tokens", args=[hotel.slug])
    assert f'href="{tokens}"' in client.get(reverse("accounts:profile")).text
    assert "mp_" in client.post(tokens, {"name": "Lobby screen"}).text
