"""Learning how late each source's ETAs really are, from trucks that have come."""

from simulator.learning.earlier_days import calibration_before
from simulator.learning.history import LearnRequest, Truck, trucks_of
from simulator.learning.learner import Learned, NothingToLearnError, SourceRecord, Validation, learn

__all__ = [
    "LearnRequest",
    "Learned",
    "NothingToLearnError",
    "SourceRecord",
    "Truck",
    "Validation",
    "calibration_before",
    "learn",
    "trucks_of",
]
