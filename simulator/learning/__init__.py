"""Learning from days that are over: how late ETAs are, how the roads vary, and which orders come."""

from simulator.learning.earlier_days import calibration_before
from simulator.learning.history import LearnRequest, Truck, trucks_of
from simulator.learning.learner import (
    Learned,
    NothingToLearnError,
    SourceRecord,
    Validation,
    learn,
    sources_of,
)
from simulator.learning.orders import OrderBook
from simulator.learning.roads import Roads, learn_roads

__all__ = [
    "LearnRequest",
    "Learned",
    "NothingToLearnError",
    "OrderBook",
    "Roads",
    "SourceRecord",
    "Truck",
    "Validation",
    "calibration_before",
    "learn",
    "learn_roads",
    "sources_of",
    "trucks_of",
]
