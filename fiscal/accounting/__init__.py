"""Figures for accountants, read from the journal. A report only yields rows."""
