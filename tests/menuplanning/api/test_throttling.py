import pytest

from menuplanning.accounts.tokens import token_for
from menuplanning.api import throttling
from menuplanning.api.models import RequestCount
from menuplanning.api.throttling import Tally, TokenThrottle
from tests.support.api import Api


@pytest.fixture
def token(hotel, staff):
    return token_for(Api(staff, hotel).token)


def test_a_token_past_its_limit_waits_for_the_next_minute(hotel, staff, settings, monkeypatch):
    settings.API_REQUESTS_A_MINUTE = 3
    monkeypatch.setattr(TokenThrottle, "tally", Tally())
    monkeypatch.setattr(throttling, "time", lambda: 6045)
    api = Api(staff, hotel)
    responses = [api.client.get(api.root) for _ in range(4)]
    assert [response.status_code for response in responses] == [200, 200, 200, 429]
    assert (responses[3].headers["Retry-After"], responses[3].json()["error"]["code"]) == ("15", "throttled")
    Api(staff, hotel).get("")
    monkeypatch.setattr(throttling, "time", lambda: 6060)
    api.get("")


@pytest.mark.parametrize("processes", [1, 2, 4])
def test_processes_that_share_only_the_database_keep_one_limit(token, processes):
    tallies = [Tally() for _ in range(processes)]
    admitted = sum(tally.admits(token, 1, 100) for _ in range(200) for tally in tallies)
    assert 100 <= admitted <= 100 + 10 * (processes - 1)


def test_neither_a_quiet_token_nor_a_refused_one_touches_the_database(token, django_assert_num_queries):
    tally = Tally()
    with django_assert_num_queries(0):
        assert all(tally.admits(token, 1, 600) for _ in range(29))
    while tally.admits(token, 1, 600):
        pass
    with django_assert_num_queries(0):
        assert not any(tally.admits(token, 1, 600) for _ in range(100))


def test_old_counts_are_cleared_away(token):
    tally = Tally()
    for minute in range(1, 6):
        tally.admits(token, minute, 10)
    assert sorted(RequestCount.objects.values_list("minute", flat=True)) == [4, 5]
