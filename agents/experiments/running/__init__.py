"""The runner that `evaluate` and `sweep` share: cases, workers and the results file."""
