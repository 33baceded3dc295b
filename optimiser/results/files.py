"""Files that appear whole or not at all, and in which a user's text stays text."""

import contextlib
import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

DRAFT_PREFIX = ".draft-"
# A spreadsheet runs a cell that starts like this, unless an apostrophe stands before it.
_FORMULA_START = re.compile(r"\s*[=+\-@]")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a draft to write, which then takes the file's place in one step."""
    draft = path.with_name(f"{DRAFT_PREFIX}{os.getpid()}-{path.name}")
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        if error.errno is None or error.filename not in (None, str(draft)):
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def write_bytes(content: bytes, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)


def write_json(content: Any, path: Path) -> None:
    write_bytes(f"{json.dumps(plain(content), indent=2, allow_nan=False)}\n".encode(), path)


def plain(content: Any) -> Any:
    """As strict JSON holds it: Python's own types, and None for a number that is not finite."""
    if isinstance(content, Mapping):
        return {str(key): plain(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [plain(item) for item in content]
    value = content.item() if hasattr(content, "item") else content
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_csv(table: "pd.DataFrame") -> bytes:
    """Numbers keep every digit, so that a row can be simulated again exactly."""
    safe = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        safe[name] = table[name].astype(object).map(as_cell)
    text = safe.rename(columns=as_cell).to_csv(index=False, lineterminator="\n")
    # Excel reads UTF-8 only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")


def as_cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # A lone carriage return is not quoted by every version of the csv module, and would start a new row.
    text = re.sub(r"\r\n?", "\n", value)
    return f"'{text}" if _FORMULA_START.match(text) else text
