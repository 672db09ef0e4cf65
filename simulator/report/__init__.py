"""A result as files to pass on: a one-page report, and its trips for a spreadsheet or a map."""

from simulator.report.exports import format_time, inert, trips_csv, trips_geojson
from simulator.report.page import report_html

__all__ = ["format_time", "inert", "report_html", "trips_csv", "trips_geojson"]
