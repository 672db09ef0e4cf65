"""From a request to arrays: travel, time, and the parcels that no plan can deliver."""

from solver.problem.building import build_problem
from solver.problem.model import Manifest, Problem

__all__ = ["Manifest", "Problem", "build_problem"]
