"""A sheet's questions: asked at a terminal, and elsewhere printed with the flags that answer them."""

import shlex
import sys
from collections.abc import Sequence

from app.cli.mappings import remember
from app.cli.terminal import complain, printable
from simulator.sheets.findings import Layout, Question, Reply


def answer_one(layout: Layout) -> bool:
    """Whether the user answered the first question. The answer may settle others, so read the sheet again."""
    if not layout.questions or not all(
        each and each.isatty() for each in (sys.stdin, sys.stdout, sys.stderr)
    ):
        return False
    question = layout.questions[0]
    answers = {str(number): each for number, each in enumerate(question.answers, 1)}
    complain(question.text, "question")
    for number, each in answers.items():
        _say(f"{number:>4}. {each.label}")
    while True:
        _say(
            "Type a number, which is remembered for these headers, or press Enter to go on without: ", end=""
        )
        if not (typed := sys.stdin.readline().strip()):
            return False
        if typed in answers:
            remember(layout.headers, answers[typed].settings)
            return True


def print_questions(questions: Sequence[Question]) -> None:
    for question in questions:
        complain(question.text, "question")
        for each in question.answers:
            _say(f"    {each.label}: {_flags(each)}")
    if questions:
        complain("Until you answer, the last answer holds. Add --save-mapping to keep yours.", "note")


def _flags(answer: Reply) -> str:
    return " ".join(
        f"--{name.replace('_', '-')}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
        for name, values in answer.settings.items()
        for value in ([values] if isinstance(values, str) else values)
    )


def _say(line: str, end: str = "\n") -> None:
    print(printable(line), end=end, file=sys.stderr, flush=True)
