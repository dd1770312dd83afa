"""A job's life outside the worker: submitting it, waiting for it, cancelling it and reviewing it."""
