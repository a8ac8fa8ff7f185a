"""Getting runs to workers and back. docs/queue.md says what is promised."""
