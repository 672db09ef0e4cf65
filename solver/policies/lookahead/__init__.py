"""Carry one plan that allows for late trucks, and search for its first step together with many futures."""

from solver.policies.lookahead.policy import choose

__all__ = ["choose"]
