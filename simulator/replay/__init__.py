"""Playing a day: the depot's state, an independent drive of every route, and what really happened."""

from simulator.replay.desk import Desk, VanState
from simulator.replay.loop import Decide, ReplayPolicy, replay, replay_options

__all__ = ["Decide", "Desk", "ReplayPolicy", "VanState", "replay", "replay_options"]
