"""The one reader of spreadsheets, as people save them.

`table` finds the rows and `columns` says what each column means. `amounts` and `times` read the cells,
`dating` sorts the rows into days, and `reader` builds those.
"""

from simulator.days.sheets.findings import SheetError
from simulator.days.sheets.reader import Sheet, SheetDay, read_sheet
from simulator.days.sheets.settings import SheetSettings

__all__ = ["Sheet", "SheetDay", "SheetError", "SheetSettings", "read_sheet"]
