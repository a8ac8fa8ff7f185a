"""The compiled inner loop: simulated annealing over a menu whose broken rules pay penalties.

Everywhere in this package `t` is the `Tables`, which all threads share, and `s` is one thread's `State`.
"""
