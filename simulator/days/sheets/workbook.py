"""An .xlsx file's worksheets as rows of text, so that they are read just like CSV."""

import io
import re
import zipfile
from datetime import datetime, time, timedelta

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from simulator.days.sheets.findings import SheetError

MAX_INFLATED_BYTES = 128 * 2**20
# A worksheet is held as one rectangle, however empty that is.
MAX_CELLS = 10_000_000
_FILLED = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["'][^<>]*(?<!/)>""")


def worksheets(data: bytes) -> dict[str, list[list[str]]]:
    """The visible ones, by name."""
    try:
        _check_size(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            sheet.name: [
                list(map(_text, row))
                for row in book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            ]
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        }
    except (SheetError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged archive fails in many ways, and a panic in the Rust reader is no `Exception`.
    except BaseException:
        raise SheetError.saying(
            "this workbook cannot be read; open it and save it again as .xlsx, or as CSV"
        ) from None


def _check_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_INFLATED_BYTES:
            raise SheetError.saying(
                f"the workbook inflates to more than the limit of {MAX_INFLATED_BYTES // 2**20} MB"
            )
        if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
            raise SheetError.saying(
                "this archive is no .xlsx workbook; save the sheet as .xlsx or CSV and use that"
            )
        cells = 0
        for member in archive.infolist():
            # Reading stops at the size that the archive declares, and fails if that was a lie.
            with archive.open(member) as file:
                filled = _FILLED.findall(file.read(member.file_size + 1))
            last_column = max(
                {letters.upper() for letters, _ in filled}, key=lambda each: (len(each), each), default=b""
            )
            columns = sum(26**power * (letter - 64) for power, letter in enumerate(reversed(last_column[:5])))
            cells += columns * max(
                (int(digits[:12]) for digits in {digits for _, digits in filled}), default=0
            )
        if cells > MAX_CELLS:
            raise SheetError.saying(
                f"the workbook spans more than the limit of {MAX_CELLS} cells; delete stray cells far "
                "from the table"
            )


def _text(value: object) -> str:
    match value:
        case str():
            return value
        case float():
            text = f"{value:.15g}"
            # A zero more keeps 1.234 from looking like a thousand with a separator.
            return text + "0" if text[-4:-3] == "." else text
        case datetime():
            return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
        case time():
            return _text(
                timedelta(
                    hours=value.hour,
                    minutes=value.minute,
                    seconds=value.second,
                    microseconds=value.microsecond,
                )
            )
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
