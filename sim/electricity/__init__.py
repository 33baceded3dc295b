"""Electricity: PV, household load, battery, tariffs and the meter."""
