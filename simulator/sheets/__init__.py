"""The one reader of spreadsheets, as people save them.

`table` finds the rows, `columns` says what each column means, and `rows` what each row is. `records` reads
the cells, `locating` places the addresses, `dating` sorts the rows into days, and `building` makes those.
`reader` runs these steps, and runs them again without any column that `sense` finds fault with.
`questions` asks about the columns that are still in doubt, with the answers that `offers` finds.
"""

from simulator.sheets.addresses import Geocode
from simulator.sheets.findings import SheetError, reworded
from simulator.sheets.reader import read_sheet
from simulator.sheets.settings import SheetSettings
from simulator.sheets.sheet import Sheet, SheetDay

__all__ = ["Geocode", "Sheet", "SheetDay", "SheetError", "SheetSettings", "read_sheet", "reworded"]
