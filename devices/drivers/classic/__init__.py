"""What Eltrade and FP600 have in common: both descend from one older command set."""
