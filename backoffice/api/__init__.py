"""The REST API under /api/v1/. Views only translate: `fiscal` decides."""
