"""Drivers, links and simulators for fiscal printers. A plain library: it never imports Django."""
