"""True lower bounds, from small Pyomo models of a single day. docs/engine.md derives them."""
