"""Simulating designs: the models, the store of their results, and the workers that run them."""
