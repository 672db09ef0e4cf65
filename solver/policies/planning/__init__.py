"""What `lookahead` and `oprd-pe` share: one plan for the rest of the day, carried between decisions."""

from solver.policies.planning.day import PlannedDay
from solver.policies.planning.objective import objective_for
from solver.policies.planning.orders import sampled_orders
from solver.policies.planning.planner import Planner
from solver.policies.planning.ties import onto_previous_vans

__all__ = [
    "PlannedDay",
    "Planner",
    "objective_for",
    "onto_previous_vans",
    "sampled_orders",
]
