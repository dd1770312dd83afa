"""The printers' pages. `listing` registers them."""
