"""Playing a day: the depot's state, an independent drive of every route, and what really happened."""

from simulator.replay.loop import Decide, ReplayPolicy, replay, unhurried

__all__ = ["Decide", "ReplayPolicy", "replay", "unhurried"]
