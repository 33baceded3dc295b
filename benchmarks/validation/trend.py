"""A row for a finding that a study states in words."""

from benchmarks.validation.row import Row


def trend(case: str, study: str, ours: str, target: str, holds: bool) -> Row:
    return Row(case, study, ours, "", target, bool(holds))
