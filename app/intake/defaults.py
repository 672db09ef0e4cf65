"""What a request gets where it does not say."""

from dataclasses import dataclass

from solver.schema import Calibration, DecisionRequest, PolicyName


@dataclass(frozen=True)
class Defaults:
    policy: PolicyName
    calibration: Calibration | None

    def applied_to(self, request: DecisionRequest) -> DecisionRequest:
        request.policy, request.calibration = (
            request.policy or self.policy,
            request.calibration or self.calibration,
        )
        return request
