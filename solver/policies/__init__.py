"""The policies, by name."""

from solver.policies import lookahead, myopic_exact, myopic_heuristic, oprd_pe, vfa
from solver.policies.counting import counting_parcels
from solver.policies.hired import hired_last
from solver.policies.in_turn import in_turn
from solver.policies.later_trips import with_all_parcels, with_held_parcels
from solver.policies.protocol import Policy
from solver.schema import PolicyName

POLICIES: dict[PolicyName, Policy] = {
    "vfa-2s": counting_parcels(hired_last(vfa.two_stage), with_all_parcels),
    "vfa-cf": counting_parcels(hired_last(vfa.consensus), with_all_parcels),
    "myopic-exact": counting_parcels(hired_last(in_turn(myopic_exact.choose)), with_held_parcels),
    "myopic-heuristic": counting_parcels(hired_last(in_turn(myopic_heuristic.choose)), with_held_parcels),
    "lookahead": lookahead.choose,
    "oprd-pe": oprd_pe.choose,
}
# These weigh prices, times that vary and past days.
PLANNERS: tuple[PolicyName, ...] = ("lookahead", "oprd-pe")
