"""Random numbers. One serves a whole move, each choice taking a field of its bits."""

import numpy as np

from .arrays import State
from .compiling import inner, signed

# Where each field starts. The kind of move takes the lowest eight bits.
PLACE_BIT = 8
TARGET_BIT = 23  # a meal, a day or a second place
CANDIDATE_BIT = 38
# A swap has no candidates, and uses their bits for these.
ANY_DAY_BIT, DAY_BEFORE_BIT, PARTNER_BIT = 46, 47, 48
OTHER_CANDIDATE_BIT = 50
FRACTION_BITS = 15  # the width of a place, a target and a partner


@inner
def random_bits(s: State) -> int:
    """63 random bits, by SplitMix64 (Steele, Lea and Flood, 2014)."""
    s.random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = s.random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return signed((bits ^ (bits >> np.uint64(31))) >> np.uint64(1))


@inner
def below(count: int, bits: int, first_bit: int) -> int:
    """A number in 0..count-1, from one field of the bits."""
    return (((bits >> first_bit) & ((1 << FRACTION_BITS) - 1)) * count) >> FRACTION_BITS


@inner
def free_serving(s: State, day: int, bits: int, first_bit: int) -> int:
    """One of a day's servings that are not required."""
    return signed(s.served[day, s.fixed[day] + below(s.counts[day] - s.fixed[day], bits, first_bit)])
