"""Enrolling a class from a CSV or XLSX file."""
