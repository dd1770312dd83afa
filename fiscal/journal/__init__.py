"""The append-only, hash-chained record of what each printer issued."""
