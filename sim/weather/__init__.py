"""The weather year: files, built-in climates, and sunshine on a plane."""
