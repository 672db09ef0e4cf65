"""The request and the answer of `/decide`, as pydantic models."""

from solver.schema.base import Time
from solver.schema.calibration import Calibration
from solver.schema.costs import Costs, VehicleCosts
from solver.schema.decision import (
    Alternative,
    Change,
    Decision,
    Held,
    Notice,
    PlannedRoute,
    Route,
    RouteBreak,
    SetAside,
    SolverReport,
    Stop,
)
from solver.schema.errors import FieldError, explain
from solver.schema.location import Euclidean, Haversine, Location, Matrix, Osrm, Travel
from solver.schema.operation import Operation
from solver.schema.options import DEFAULT_POLICY, Options, PolicyName
from solver.schema.parcel import Break, InboundParcel, Parcel, Promise, Vehicle, Window
from solver.schema.past import PastDay, PastParcel
from solver.schema.release import Eta, Fixed, Normal, Release, Samples, Triangular, Uniform
from solver.schema.request import DecisionRequest
from solver.schema.trips import LockedStop, LockedTrip, PreviousStop, PreviousTrip
from solver.schema.variation import Variation

__all__ = [
    "DEFAULT_POLICY",
    "Alternative",
    "Break",
    "Calibration",
    "Change",
    "Costs",
    "Decision",
    "DecisionRequest",
    "Eta",
    "Euclidean",
    "FieldError",
    "Fixed",
    "Haversine",
    "Held",
    "InboundParcel",
    "Location",
    "LockedStop",
    "LockedTrip",
    "Matrix",
    "Normal",
    "Notice",
    "Operation",
    "Options",
    "Osrm",
    "Parcel",
    "PastDay",
    "PastParcel",
    "PlannedRoute",
    "PolicyName",
    "PreviousStop",
    "PreviousTrip",
    "Promise",
    "Release",
    "Route",
    "RouteBreak",
    "Samples",
    "SetAside",
    "SolverReport",
    "Stop",
    "Time",
    "Travel",
    "Triangular",
    "Uniform",
    "Variation",
    "Vehicle",
    "VehicleCosts",
    "Window",
    "explain",
]
