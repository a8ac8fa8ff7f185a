"""The engine beside the whole model in HiGHS and in CP-SAT. docs/benchmark.md has the method and the figures."""
