"""Why no menu exists, and the least change that would do.

`counting.counting_conflicts` takes milliseconds and needs no solver. `explain.explain` goes on to relaxations of the
Pyomo model, and tries its suggestions. Every conflict is a proof: none is reported on suspicion.
"""
