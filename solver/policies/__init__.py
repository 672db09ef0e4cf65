"""The policies, by name."""

from solver.policies import lookahead, myopic_exact, myopic_heuristic, oprd_pe, vfa
from solver.policies.in_turn import in_turn
from solver.policies.protocol import Policy
from solver.schema import PolicyName

POLICIES: dict[PolicyName, Policy] = {
    "vfa-2s": vfa.two_stage,
    "vfa-cf": vfa.consensus,
    "myopic-exact": in_turn(myopic_exact.choose),
    "myopic-heuristic": in_turn(myopic_heuristic.choose),
    "lookahead": lookahead.choose,
    "oprd-pe": oprd_pe.choose,
}
# These weigh prices, times that vary and past days. The others are given the day `as_given`.
PLANNERS: tuple[PolicyName, ...] = ("lookahead", "oprd-pe")
