import re

import pytest
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from tests.support.cast import PASSWORD, client_of


def log_in(user, password=PASSWORD):
    client = Client()
    return client, client.post("/login/", {"username": user.username, "password": password})


def is_logged_in(client):
    return client.get("/account/").status_code == 200


@pytest.fixture
def recovery_codes(manager):
    client = client_of(manager)
    client.get("/account/two-step/")
    code = totp(TOTPDevice.objects.get().bin_key)
    page = client.post("/account/two-step/", {"password": PASSWORD, "code": f"{code:06}"})
    return re.findall(r"<code>(\w+)</code>", page.text)


def test_logging_in_and_out(staff):
    client, _ = log_in(staff)
    assert is_logged_in(client)
    client.post("/logout/")
    assert not is_logged_in(client)


def test_repeated_failures_lock_out_that_name_and_not_the_colleagues(staff, chef):
    for _ in range(5):
        log_in(staff, "wrong")
    client, response = log_in(staff)
    assert (response.status_code, is_logged_in(client)) == (429, False)
    assert is_logged_in(log_in(chef)[0])


def test_the_admins_login_page_logs_nobody_in(platform_admin):
    client = Client()
    assert client.post("/admin/login/", {"username": platform_admin.username, "password": PASSWORD}).url.startswith(
        "/login/"
    )
    assert not is_logged_in(client)


def test_with_two_steps_the_password_alone_opens_nothing(manager, recovery_codes):
    client, response = log_in(manager)
    assert response.url == "/login/code/"
    assert not is_logged_in(client)
    next_code = totp(TOTPDevice.objects.get().bin_key, drift=1)
    client.post("/login/code/", {"code": f"{next_code:06}"})
    assert is_logged_in(client)


def test_a_recovery_code_works_once(manager, recovery_codes):
    outcomes = []
    for _ in range(2):
        client, _response = log_in(manager)
        client.post("/login/code/", {"code": recovery_codes[0]})
        outcomes.append(is_logged_in(client))
    assert outcomes == [True, False]


def test_a_code_without_the_password_opens_nothing(recovery_codes):
    client = Client()
    client.post("/login/code/", {"code": recovery_codes[0]})
    assert not is_logged_in(client)


def test_turning_two_steps_off_needs_the_password(manager, recovery_codes):
    client = client_of(manager)
    client.post("/account/two-step/", {"password": "wrong"})
    assert not is_logged_in(log_in(manager)[0])
    client.post("/account/two-step/", {"password": PASSWORD})
    assert is_logged_in(log_in(manager)[0])


def test_a_password_is_reset_by_mail(staff, settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    client_of(staff).post("/account/", {"email": "waiter@example.org", "password": PASSWORD})
    client = Client()
    client.post("/password/", {"email": "waiter@example.org"})
    form = client.get(re.search(r"http://testserver(\S+)", mailoutbox[0].body)[1]).url
    client.post(form, {"new_password1": "figs-with-honey", "new_password2": "figs-with-honey"})
    assert is_logged_in(log_in(staff, "figs-with-honey")[0])


def test_without_mail_the_page_says_whom_to_ask(client):
    assert "Ask your manager" in client.get("/password/").text


def test_pages_allow_no_foreign_or_inline_script(client, db):
    policy = client.get("/login/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy
