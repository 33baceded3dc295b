"""Money and emissions, computed by formula from the design and a few simulated energies."""
