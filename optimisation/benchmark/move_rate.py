"""Prints the moves that one thread's anneal tries in a second of CPU time, on the problem file that is named.

Run by its path, with the source tree to be measured on PYTHONPATH. So it uses only names that every release has.
"""

import sys
import time
from importlib import import_module

import numpy as np

WORK = 6


def _main(path: str) -> None:
    reading, result, clocks, rules, tables, walker = (
        import_module(f"optimisation.engine.{name}")
        for name in ("reading", "result", "search.clock", "search.rules", "search.tables", "search.walker")
    )
    own = rules.rules_of(reading.read_problem(path))
    for work in (1, WORK):  # the first loads or compiles the kernel
        thread = walker.Walker(own, tables.tables_of(own), np.random.SeedSequence(0))
        clock, started = clocks.Clock.of(result.Settings(work=work)), time.process_time()
        thread.anneal(clock)
    print(clock.steps / (time.process_time() - started))


if __name__ == "__main__":
    _main(sys.argv[1])
