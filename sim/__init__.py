"""Hourly simulation of a building and its heating plant."""
