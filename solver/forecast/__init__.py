"""When inbound parcels may arrive."""

from solver.forecast.distributions import Forecasts
from solver.forecast.reading import read_forecasts

__all__ = ["Forecasts", "read_forecasts"]
