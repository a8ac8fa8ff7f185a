import pytest

from optimisation.engine.wording import number, percent


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [(1999.96, None, "2,000"), (1999.96, 2000, "1,999.96"), (1950.4, 2000, "1,950"), (70, 70, "70")],
)
def test_a_figure_that_just_misses_its_limit_is_not_written_as_the_limit(value, limit, text):
    assert number(value, unlike=limit) == text


def test_a_share_that_just_misses_its_limit_is_not_either():
    assert percent(0.21997, unlike=0.22) == "21.997 %"
