"""Replay days against any `decide`, and compare policies with each other and with hindsight."""

from simulator.day import Day
from simulator.depot import ReplayError
from simulator.generator import Recipe, generate
from simulator.results import Hindsight, Run, SimulationResult
from simulator.simulation import SimulationRequest, simulate

__all__ = [
    "Day",
    "Hindsight",
    "Recipe",
    "ReplayError",
    "Run",
    "SimulationRequest",
    "SimulationResult",
    "generate",
    "simulate",
]
