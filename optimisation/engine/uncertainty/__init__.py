"""Uncertain contents: drawing scenarios, judging a menu on fresh draws, the confidence setting and the risk study."""
