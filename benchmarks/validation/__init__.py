"""Each part of the simulator against a reference that we did not write."""
