"""Carry one plan that allows for late trucks, and test its first step against others in sampled futures."""

from solver.policies.lookahead.policy import choose

__all__ = ["choose"]
