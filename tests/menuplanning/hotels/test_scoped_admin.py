import pytest

from tests.support.cast import client_of


@pytest.mark.parametrize("query", ["date__year=99999", "date__year=" + "9" * 30, "date=tomorrow"])
def test_a_filter_that_makes_no_sense_leads_back_to_the_list(chef, query):
    assert client_of(chef).get(f"/admin/foods/price/?{query}").url == "/admin/foods/price/?e=1"
