"""Runnable measurements: validation, speed and search quality."""
