"""The best day for a dispatcher who knows every arrival: a plan, and apart from it a proven bound."""

from simulator.hindsight.estimate import DEFAULT_TIME_LIMIT_MS, hindsight

__all__ = ["DEFAULT_TIME_LIMIT_MS", "hindsight"]
