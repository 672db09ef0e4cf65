"""VFA beyond the paper's one van: batches belong to vehicles, and respect windows, capacity and skills."""

from solver.policies.vfa.fleet.policy import consensus, two_stage

__all__ = ["consensus", "two_stage"]
