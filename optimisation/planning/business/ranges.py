"""Figures that may be ranges. A result's range covers every combination of its inputs' ends."""

from dataclasses import dataclass
from decimal import Decimal

from menuplanning.hotels import formats


@dataclass(frozen=True)
class Range:
    low: Decimal = Decimal(0)
    expected: Decimal = Decimal(0)
    high: Decimal = Decimal(0)

    def __add__(self, other: "Range") -> "Range":
        return Range(self.low + other.low, self.expected + other.expected, self.high + other.high)

    def __sub__(self, other: "Range") -> "Range":
        return Range(self.low - other.high, self.expected - other.expected, self.high - other.low)

    def __mul__(self, times: Decimal | int) -> "Range":
        return Range(self.low * times, self.expected * times, self.high * times)

    def __truediv__(self, count: Decimal | int) -> "Range":
        return Range(self.low / count, self.expected / count, self.high / count)

    def share_of(self, whole: "Range") -> "Range | None":
        if whole.low <= 0:
            return None
        return Range(self.low / whole.high, self.expected / whole.expected, self.high / whole.low)

    @property
    def is_range(self) -> bool:
        return self.low != self.high

    def __str__(self) -> str:
        return f"{formats.money(self.low)} – {formats.money(self.high)}" if self.is_range else formats.money(self.low)
