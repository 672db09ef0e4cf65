"""From replayed days to a business case: what was to be gained, at what cost, and with how many vans."""

from simulator.review.figures import Difference, Totals
from simulator.review.summary import Check, Finding, Review, day_in_brief, review

__all__ = ["Check", "Difference", "Finding", "Review", "Totals", "day_in_brief", "review"]
