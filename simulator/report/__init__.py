"""A result as files to pass on: a one-page report, and its trips for a spreadsheet or a map."""

from simulator.days.timeline import format_time
from simulator.report.exports import inert, trips_csv, trips_geojson
from simulator.report.page import report_data, report_html, report_page

__all__ = ["format_time", "inert", "report_data", "report_html", "report_page", "trips_csv", "trips_geojson"]
