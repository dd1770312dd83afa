"""The parts of `bench_soak`: a till that sells through faults, and the audit of its printer's tape."""
