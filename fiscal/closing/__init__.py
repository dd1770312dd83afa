"""Closes days on schedule, and reconciles each Z-report with the journal."""
