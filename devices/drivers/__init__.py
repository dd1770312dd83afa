"""One package a printer family: its command table, its operations and its recovery."""
