"""Search quality for each simulation spent, beside other optimisers. See `python -m benchmarks.search -h`."""
