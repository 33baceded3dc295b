"""Compiles with numba, and keeps the result in a cache that is checked before it is trusted."""

import hashlib
import inspect
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.errors import NumbaError
from numba.core.registry import cpu_target
from numba.extending import lower_builtin

from sim.core.cache import cache_folder, source_hash
from sim.core.lane_types import LANES, MASK, InLanes, declare, record_reader

_SEAL = "sha256"
# Counting references to arrays would cost more than the physics.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}


class _Unoptimised(JITCodeLibrary):
    """Code that is only ever linked into a caller.

    numba would optimise it and turn it into machine code, and then again within each caller up the chain.
    """

    def _optimize_functions(self, _module: Any) -> None:
        pass

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(function: Callable[..., Any]) -> None:
    """Lets compiled code call a plain function. If any argument is in lanes, so is every float."""

    @cache
    def built(arguments: tuple[types.Type, ...]) -> Any:
        flags: Any = Flags()
        target = cpu_target.target_context
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.forceinline = True  # A call passes its vectors through memory.
        flags.nrt, flags.error_model = False, "numpy"
        library = _Unoptimised(target.codegen(), function.__name__)
        return compile_extra(cpu_target.typing_context, target, function, arguments, None, flags, {}, library)

    def signature_for(*given: types.Type) -> Any:
        arguments = [types.unliteral(one) for one in given]
        if any(isinstance(one, InLanes) for one in given):
            marked = [one.annotation for one in inspect.signature(function).parameters.values()]
            in_lanes = {float: LANES, bool: MASK}
            arguments = [in_lanes.get(mark, one) for mark, one in zip(marked, arguments, strict=True)]
        return built(tuple(arguments)).signature

    def call(context: Any, builder: Any, signature: Any, values: Sequence[Any]) -> Any:
        result = built(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, values)

    declare(function, signature_for)
    lower_builtin(function, types.VarArg(types.Any))(call)


def on_a_block(loop: Callable[..., Any]) -> Callable[..., Any]:
    """A function that runs a loop on the record at the start of a packed block."""
    parameter, *_ = inspect.signature(loop).parameters.values()
    # As globals, since numba would put a closure's contents in its cache's key.
    scope = {"__name__": __name__, "loop": loop, "read": record_reader(parameter.annotation)}
    return FunctionType(_run_block.__code__, scope, loop.__name__)


def _run_block(block: Any, *wholes: int) -> None:
    loop(read(block), *wholes)  # type: ignore[name-defined]  # noqa: F821


class MachineCode:
    """A function that is compiled when called. A damaged cache is made anew, and a full one passed by."""

    def __init__(self, function: Callable[..., Any]) -> None:
        build = numba.__version__, sys.version, cpu_target.target_context.codegen().magic_tuple()
        name = f"{function.__name__}-{hashlib.sha256(repr(build).encode()).hexdigest()[:12]}"
        self._function, self._folder = function, cache_folder(f"compiled/{source_hash()}/{name}")
        try:
            self._discard_if_damaged()
            self._dispatcher = _dispatcher(function, self._folder)
        except (OSError, RuntimeError):
            self._bypass_cache()

    def __call__(self, *arguments: Any) -> Any:
        dispatcher, was_cached = self._dispatcher, self._folder is not None
        known = len(dispatcher.overloads)
        try:
            result = dispatcher(*arguments)
        except Exception as error:
            # Compiled code raises nothing, so this came from compiling it or from the cache.
            if isinstance(error, NumbaError) or not was_cached:
                raise
            self._bypass_cache()
            return self(*arguments)
        if len(dispatcher.overloads) > known and dispatcher.stats.cache_misses and self._folder:
            with suppress(OSError):
                (self._folder / _SEAL).write_bytes(_digest(self._folder))
        return result

    def _discard_if_damaged(self) -> None:
        """numba runs whatever machine code it finds, and a damaged file would crash the process."""
        if self._folder is not None:
            seal = self._folder / _SEAL
            if not seal.is_file() or seal.read_bytes() != _digest(self._folder):
                for path in _cached_files(self._folder):
                    path.unlink(missing_ok=True)

    def _bypass_cache(self) -> None:
        self._folder, self._dispatcher = None, _dispatcher(self._function, None)


def _cached_files(folder: Path) -> list[Path]:
    return sorted(folder.rglob("*.nb[ic]"))


def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _cached_files(folder))).digest()


def _dispatcher(function: Callable[..., Any], folder: Path | None) -> Any:
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return numba.njit(cache=bool(folder), **_OPTIONS)(function)
    finally:
        config.CACHE_DIR = users_folder
