"""Route the rest of the day in sampled futures, and take the first step that does best across them."""

from solver.policies.lookahead.policy import choose

__all__ = ["choose"]
