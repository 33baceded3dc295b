"""Readers of the tables and series that users bring."""
