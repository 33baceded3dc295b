"""The file in which a command gives its outputs: JSON, or a small table."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.files.text import read_text


def read_outputs(path: Path) -> dict[str, Any]:
    """Values by name. The form is told by content, since `{output}` ends in .json unless it is renamed."""
    if not path.is_file():
        raise InputError(f"The command wrote no {path.name}. Pass it {{output}}, or set model.output.")
    text = read_text(path)
    try:
        return dict(_flattened(json.loads(text), ""))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path.name} is not valid JSON: {error}.") from None


def _flattened(values: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
