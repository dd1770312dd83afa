"""Imports PLUs, stores, printers and operators from spreadsheets: read, plan, then apply all or nothing."""
