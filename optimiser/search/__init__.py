"""The search for a Pareto front. It knows nothing of plants, files or money."""
