"""Simulated printers: one fiscal core, one dialect a family. They share only framing with the drivers."""
