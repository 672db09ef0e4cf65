"""A sheet's questions on the command line, with a terminal and without."""

import io
import json
import re
import shlex
import sys

import pytest

from app.cli import main
from tests.simulator.sheets.test_questions import two_worksheets

SHEET = "id,lat,lon,Paino netto\na,52.1,5,31\nb,52.2,5,12\n"
FLAGS = ["--depot", "52,5", "--shift", "08:00-16:00", "--now", "08:00", "--capacity", "40", "--request"]


@pytest.fixture
def decide(tmp_path, capsys):
    """The parcels' sizes by id, and what was said."""

    def run(sheet, *flags):
        (path := tmp_path / "day").write_bytes(sheet if isinstance(sheet, bytes) else sheet.encode())
        main(["decide", str(path), *FLAGS, *flags])
        out, said = capsys.readouterr()
        return {each["id"]: each.get("size", 1) for each in json.loads(out)["known"]}, said

    return run


@pytest.fixture
def typing(monkeypatch):
    def at_a_terminal(text):
        monkeypatch.setattr(sys, "stdin", io.StringIO(text))
        for stream in (sys.stdin, sys.stdout, sys.stderr):
            monkeypatch.setattr(stream, "isatty", lambda: True)

    return at_a_terminal


def test_with_no_terminal_the_command_goes_on_and_each_printed_flag_answers(decide):
    sizes, said = decide(SHEET)
    assert (sizes, said.count("no column was read as the sizes")) == ({"a": 1, "b": 1}, 1)
    answered = [decide(SHEET, *shlex.split(flags)) for flags in re.findall(r"^    .*: (--.*)", said, re.M)]
    assert (answered[0][0], answered[-1][0]) == ({"a": 31, "b": 12}, sizes)
    assert not any("question" in said for _, said in answered)
    assert "question" in decide(SHEET)[1]


def test_a_saved_answer_holds_for_those_headers_and_no_others(decide):
    decide(SHEET, "--ignore", "Paino netto", "--save-mapping")
    assert "question" not in decide(SHEET.replace("31", "8"))[1]
    assert "question" in decide(SHEET.replace("id,", "Parcel,"))[1]
    assert decide(SHEET, "--column", "size=Paino netto")[0] == {"a": 31, "b": 12}
    assert "question" in decide(SHEET, "--forget-mapping")[1]


def test_a_terminal_is_asked_and_its_answer_is_remembered(decide, typing):
    typing("\n")
    assert decide(SHEET)[0] == {"a": 1, "b": 1}
    typing("99\n1\n")
    assert decide(SHEET, "--forget-mapping")[0] == {"a": 31, "b": 12}
    sizes, said = decide(SHEET)
    assert (sizes, "question" in said) == ({"a": 31, "b": 12}, False)


def test_a_saved_worksheet_is_found_again_with_its_own_columns(decide):
    book = two_worksheets()
    decide(book, "--worksheet", "Jobs", "--column", "id=", "--save-mapping")
    assert list(decide(book)[0]) == ["row 2", "row 3"]
    assert list(decide(book, "--forget-mapping")[0]) == ["shelf"]
    assert list(decide(book, "--worksheet", "Jobs")[0]) == ["a", "b"]
