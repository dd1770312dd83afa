"""The job engine inside a Celery worker.

The `Station` keeps a `Post`, a thread, for each printer that has work. A post holds the printer's lease
and its link, takes the jobs in the `order`, and makes an `Attempt` at each.
"""
