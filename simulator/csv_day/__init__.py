"""The one reader of CSV days, for files as people save them."""

from simulator.csv_day.reader import CsvDay, read_csv_day
from simulator.csv_day.sheet import CsvError

__all__ = ["CsvDay", "CsvError", "read_csv_day"]
