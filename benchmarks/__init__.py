"""Runnable measurements: validation, speed and search quality."""

from pathlib import Path

CONFIGS = Path(__file__).resolve().parents[1] / "configs"
