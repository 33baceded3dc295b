"""Each file is read once, however many threads and designs ask for it."""

import threading
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, TypeVar

from sim.files.text import file_identity

Result = TypeVar("Result")

_LOCK = threading.RLock()


def once(path: str | None, read: Callable[..., Result], *arguments: Hashable) -> Result:
    """`read(*arguments)`, and the same object again until the file at `path`, if any, changes."""
    identity = None if path is None else file_identity(path)
    with _LOCK:
        return _remembered(identity, read, *arguments)


@lru_cache(maxsize=64)
def _remembered(_identity: Hashable, read: Callable[..., Any], *arguments: Hashable) -> Any:
    return read(*arguments)
