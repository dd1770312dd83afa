"""The parts of `bench_soak` and `bench_recovery`: tills that sell through faults, and the audit."""
