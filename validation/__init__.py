"""The estimators against simulated truth, for the tests and the benchmarks. It is not installed."""
