"""The paper's two methods, which value the future by batches: VFA-2S and VFA-CF."""

from solver.policies.vfa.methods import consensus, two_stage

__all__ = ["consensus", "two_stage"]
