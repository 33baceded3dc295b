"""Where compiled code, slow results and downloads are kept, and the hash that tells when they are stale."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from sim.core.year import Floats


def cache_folder(name: str) -> Path | None:
    """A writable folder for things that can be made again, or None where there is none."""
    try:
        folder = Path(os.environ.get("OPTIMISER_CACHE_DIR") or user_cache_path("heat-plant-optimiser")) / name
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


def kept_on_disk(name: str, key: object, compute: Callable[[], Floats]) -> Floats:
    """A slow series, for later runs and other processes. `repr(key)` must show all that it depends on."""
    folder = cache_folder(f"{name}/{source_hash()}")
    if folder is None:
        return compute()
    path = folder / hashlib.sha256(repr(key).encode()).hexdigest()[:32]
    with suppress(OSError):
        content = path.read_bytes()
        # The checksum also tells a file that another process is still writing.
        if content[:32] == hashlib.sha256(content[32:]).digest():
            return np.frombuffer(content[32:]).copy()
    series = compute()
    with suppress(OSError):
        path.write_bytes(hashlib.sha256(series.tobytes()).digest() + series.tobytes())
    return series


@cache
def source_hash() -> str:
    """A hash of the whole simulator, the same on every platform."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(root).as_posix() for path in root.rglob("*.py")):
        digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
