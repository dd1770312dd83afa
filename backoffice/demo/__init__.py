"""A small chain on simulated printers. Everything in its journal was printed through the queue."""
