"""The least that Django and Celery can do for a request: a POST, one insert, one task and one update."""
