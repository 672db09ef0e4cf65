"""Replay days against any `decide`, compare policies with each other and with hindsight, and learn from ETAs."""

from simulator.day import Day
from simulator.days.sheets import Sheet, SheetDay, SheetError, SheetSettings, read_sheet
from simulator.driving import ReplayError
from simulator.generator import Recipe, generate
from simulator.learning import Learned, LearnRequest, NothingToLearnError, Truck, learn
from simulator.results import Cheapest, FleetRun, Hindsight, Run, SimulationResult
from simulator.review import Review, review
from simulator.simulation import Progress, SimulationRequest, simulate, simulate_sheet_day

__all__ = [
    "Cheapest",
    "Day",
    "FleetRun",
    "Hindsight",
    "LearnRequest",
    "Learned",
    "NothingToLearnError",
    "Progress",
    "Recipe",
    "ReplayError",
    "Review",
    "Run",
    "Sheet",
    "SheetDay",
    "SheetError",
    "SheetSettings",
    "SimulationRequest",
    "SimulationResult",
    "Truck",
    "generate",
    "learn",
    "read_sheet",
    "review",
    "simulate",
    "simulate_sheet_day",
]
