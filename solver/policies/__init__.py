"""The policies, by name."""

from solver.policies import lookahead, myopic_heuristic, oprd_pe
from solver.policies.in_turn import in_turn
from solver.policies.protocol import Policy
from solver.schema import PolicyName

POLICIES: dict[PolicyName, Policy] = {
    "myopic-heuristic": in_turn(myopic_heuristic.choose),
    "lookahead": lookahead.choose,
    "oprd-pe": oprd_pe.choose,
}
