"""Argument types that the `solve` and `study` commands share."""

import argparse
from collections.abc import Callable
from typing import TypeVar

Number = TypeVar("Number", int, float)
MOST_SECONDS = 7 * 24 * 3600.0


def between(kind: type[Number], low: Number, high: Number) -> Callable[[str], Number]:
    def parse(text: str) -> Number:
        try:
            if low <= (value := kind(text)) <= high:
                return value
        except ValueError:
            pass
        noun = "a whole number" if kind is int else "a number"
        raise argparse.ArgumentTypeError(f"must be {noun} from {low:,} to {high:,}, not {text!r}")

    return parse


def day_numbers(text: str) -> frozenset[int]:
    """Days and runs of days, such as 3,8-14."""
    day = between(int, 1, 366)
    days: set[int] = set()
    for part in text.split(","):
        first, dash, last = part.partition("-")
        if not (span := range(day(first), day(last if dash else first) + 1)):
            raise argparse.ArgumentTypeError(f"{part!r} runs backwards")
        days.update(span)
    return frozenset(days)


def add_run_arguments(parser: argparse.ArgumentParser, seconds: float, seconds_help: str) -> None:
    parser.add_argument(
        "--seconds", type=between(float, 0.01, MOST_SECONDS), default=seconds, metavar="N", help=seconds_help
    )
    parser.add_argument("--seed", type=between(int, 0, 2**63 - 1), default=0, metavar="N")
    parser.add_argument("--threads", type=between(int, 1, 256), metavar="N", help="default: all cores")
    parser.add_argument(
        "--work", type=between(int, 1, 2**62), metavar="N", help="a limit on effort, which makes a run repeat exactly"
    )
    parser.add_argument("--method", choices=["auto", "exact"], default="auto")
    parser.add_argument("--solver", default="highs", metavar="NAME", help="the Pyomo solver of the exact method")
