"""A note or a refusal names its setting in the words of the place where it is shown."""

import pytest

from app.cli import main

SHEET = "Parcel,Latitude,Longitude,Scanned\na,52.01,5,09:00\n"


def test_flags_are_named_on_the_command_line_and_not_in_the_report(tmp_path, capsys):
    (sheet := tmp_path / "day.csv").write_text(SHEET)
    command = ["simulate", str(sheet), "--policy", "myopic-heuristic", "--shift", "08:00-12:00"]
    with pytest.raises(SystemExit):
        main(command)
    assert "(set with --depot LAT,LON)" in capsys.readouterr().err
    main([*command, "--depot", "52,5", "--report", str(report := tmp_path / "report.html")])
    note = "had nothing to wait for"
    assert f"{note} (set with --column eta=HEADER)." in capsys.readouterr().err
    assert f"{note}." in report.read_text()
    assert "A question is open: The sheet was read with 'Scanned'" in report.read_text()
    assert "HEADER" not in report.read_text()
