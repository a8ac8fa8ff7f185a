from itertools import combinations

from optimisation.engine.ranking import Rank


def test_each_criterion_outweighs_all_that_follow_it():
    best_first = [Rank(0, 0, 0, 5), Rank(0, 0, 0, 6), Rank(0, 0, 1, 1), Rank(0, 1e-5, 0, 0), Rank(1, 0, 0, 0)]
    for first, second in combinations(best_first, 2):
        assert first.beats(second) and not second.beats(first)


def test_overshoot_within_the_tolerance_is_a_tie():
    assert Rank(0, 5e-7, 0, 1).beats(Rank(0, 0, 0, 2))
    assert not Rank(0, 0, 0, 1).beats(Rank(0, 0, 0, 1))


def test_appeal_comes_after_changes_and_before_the_score():
    best_first = [Rank(0, 0, 0, 8, appeal=0.3), Rank(0, 0, 0, 9, 0.1 + 0.2), Rank(0, 0, 0, 1, 0.2), Rank(0, 0, 1, 0, 5)]
    for first, second in combinations(best_first, 2):
        assert first.beats(second) and not second.beats(first)
