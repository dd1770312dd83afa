"""Writes tables as CSV, XLSX and JSON."""
