"""From replayed days to a business case: what was to be gained, at what cost, and with how many vans."""

from simulator.review.figures import Difference, Totals
from simulator.review.summary import Finding, Review, review

__all__ = ["Difference", "Finding", "Review", "Totals", "review"]
