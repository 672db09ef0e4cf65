"""The time arithmetic of a stretch of a trip, after the time-window segments of Vidal et al. (2013).

Entered at time t, a span is left at `max(t + duration, earliest_end)`, provided that t <= `latest_start`.
Two spans join into one in constant time, however many windows they hold.
"""

import math
from typing import NamedTuple

from solver.base.jit import shared

# An exact fit is a fit: a limit may be overrun by this much. Times in a request are rounded to seven decimals
# and this is not, so two ways of adding up the same trip fall on the same side of it.
TIME_TOLERANCE = 2.0**-21


class Span(NamedTuple):
    duration: float
    """With no standing."""
    earliest_end: float
    """The soonest that its windows let it end."""
    latest_start: float
    """Minus infinity if no start keeps its windows."""


@shared
def free(duration: float) -> Span:
    """A span with no window."""
    return Span(duration, -math.inf, math.inf)


@shared
def window_span(opens: float, closes: float) -> Span:
    return Span(0.0, opens, closes)


@shared
def join(first: Span, leg: float, second: Span) -> Span:
    reach, soonest = first.duration + leg, first.earliest_end + leg
    latest = min(first.latest_start, second.latest_start - reach)
    return Span(
        reach + second.duration,
        max(soonest + second.duration, second.earliest_end),
        latest if soonest <= second.latest_start else -math.inf,
    )


@shared
def end_of(span: Span, start: float) -> float:
    return max(start + span.duration, span.earliest_end)


@shared
def last_start(span: Span, due: float) -> float:
    """The last start that ends by `due`; minus infinity if there is none."""
    return min(span.latest_start, due - span.duration) if span.earliest_end <= due else -math.inf


@shared
def standing_from(span: Span, start: float) -> float:
    """Starting later to stand less never delays the end."""
    return max(span.earliest_end - span.duration - start, 0.0)


@shared
def best_start(span: Span, soonest: float) -> float:
    """The first start with the least standing."""
    return max(soonest, min(span.earliest_end - span.duration, span.latest_start))


@shared
def first_start_within(span: Span, longest: float, ready: float) -> float:
    """Standing counts towards a trip's length, so a limit on that may call for a later start."""
    if span.duration > longest:
        return math.inf
    # A van that is told to wait must not be left at the very edge of the tolerance, where it may not go.
    first = span.earliest_end - longest
    return ready if ready >= first else first + TIME_TOLERANCE
