"""The evaluator's settings. Work over the square of a shift's legs is the number of tries."""

from typing import NamedTuple


class EvaluatorTuning(NamedTuple):
    """`buffer_score` saw the depot days whose times vary. The others were not fitted to any benchmark."""

    buffer_score: float = 1.3  # a stop is seldom late with this many standard deviations in hand
    starts_if_varying: int = 48  # that an answer's timetable tries for a trip, where times vary
    worth_putting_off: float = 0.2  # the minutes of driving that a later start must then save
    search_work: float = 500  # nearly all tries for a few stops, and only the likeliest from fifteen on
    answer_work: float = 1_000_000
    slow_answer_work: float = 5_000  # without the compiler, or with a break and times that vary


EVALUATOR = EvaluatorTuning()
