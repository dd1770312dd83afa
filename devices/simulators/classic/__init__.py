"""What Eltrade and FP600 share: comma-separated fields, six status bytes and many commands."""
