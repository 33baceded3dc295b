"""Runs many designs' work together, while each design's work is written as if it were alone.

A task is a generator. Where it would call a time loop on a record, it says `yield from run(loop, record)`.
The scheduler gathers such calls from all tasks, and runs those that are alike in the lanes of one vector.
"""

import gc
import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from sim.core.jit import compiled_for_lanes
from sim.core.lanes import WIDTH
from sim.core.packing import Arrangement, Packed, run_side_by_side

Result = TypeVar("Result")
Record = TypeVar("Record")
Arguments = ParamSpec("Arguments")
Loop = Callable[..., None]
Task = Generator[list[tuple[Loop, Packed, tuple[int, ...]]], None, Result]

# Each waiting call holds about a megabyte of hourly series.
_MOST_WAITING = 8 * WIDTH


def run(loop: Callable[[Record], None], record: Record) -> Task[None]:
    """Has the effect of `loop(record)`."""
    packed = Packed(record)
    yield from run_packed(loop, packed)
    packed.read(*packed.parts)


def run_packed(loop: Loop, packed: Packed, *wholes: int) -> Task[None]:
    """`loop(record, *wholes)` on a record that stays packed from one run to the next."""
    yield [(loop, packed, wholes)]


def take_turns() -> Task[None]:
    """Lets the other tasks catch up. Code that has just run for one design is in the cache for the next."""
    yield []


def together(tasks: Iterable[Task[Result]]) -> Task[list[Result]]:
    """Several tasks as one, so that they can share a vector."""
    unfinished, results = dict(enumerate(tasks)), {}
    while unfinished:
        calls = []
        for index, task in list(unfinished.items()):
            try:
                calls += next(task)
            except StopIteration as end:
                results[index] = end.value
                del unfinished[index]
        if unfinished:
            yield calls
    return [results[index] for index in range(len(results))]


def remembered(most: int) -> Callable[[Callable[Arguments, Task[Result]]], Callable[Arguments, Task[Result]]]:
    """`lru_cache` for a task's result."""

    def decorate(start: Callable[..., Task[Result]]) -> Callable[..., Task[Result]]:
        results: OrderedDict[Any, Result] = OrderedDict()
        lock = threading.Lock()

        @wraps(start)
        def recall(*arguments: Any) -> Task[Result]:
            with lock:
                result = results.pop(arguments, None)
            if result is None:
                result = yield from start(*arguments)
            with lock:
                results[arguments] = result
                if len(results) > most:
                    results.popitem(last=False)
            return result

        return recall

    return decorate


@dataclass
class _Progress:
    task: Task[Any]
    outcome: Any = None
    rounds: int = 0
    calls_waiting: int = 0


_Queues = dict[tuple[Loop, Arrangement, tuple[int, ...]], list[tuple[_Progress, Packed]]]


@contextmanager
def _garbage_left_alone() -> Iterator[None]:
    """Waiting tasks hold many objects and make no cycles. Searching them would take a tenth of the time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def finish(task: Task[Result]) -> Result:
    (outcome,) = finish_all([task])
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


@_garbage_left_alone()
def finish_all(tasks: Sequence[Task[Result]]) -> list[Result | Exception]:
    """Each task's result, or the error that it alone raised."""
    everyone = [_Progress(task) for task in tasks]
    unstarted, queues = everyone[::-1], _Queues()
    # The first task shows how many calls each will make at once.
    _advance([unstarted.pop() for _ in unstarted[:1]], queues)
    calls_each = max(1, sum(map(len, queues.values())))
    while unstarted or queues:
        lengths = [len(queue) for queue in queues.values()]
        if unstarted and max(lengths, default=0) < WIDTH and sum(lengths) < _MOST_WAITING:
            room = math.ceil((_MOST_WAITING - sum(lengths)) / calls_each)
            _advance([unstarted.pop() for _ in unstarted[:room]], queues)
        else:
            _advance(_run_next(queues), queues)
    return [progress.outcome for progress in everyone]


def _advance(ready: list[_Progress], queues: _Queues) -> None:
    """Takes each task on to its next calls, or to its end."""
    for progress in ready:
        try:
            calls = next(progress.task)
        except StopIteration as end:
            progress.outcome = end.value
        except Exception as error:
            progress.outcome = error
        else:
            if not calls:
                ready.append(progress)
            progress.rounds += 1
            progress.calls_waiting = len(calls)
            for loop, packed, wholes in calls:
                queues.setdefault((loop, packed.arrangement, wholes), []).append((progress, packed))


def _run_next(queues: _Queues) -> list[_Progress]:
    """Runs full vectors if there are any, or else the calls that lag most, which may then join the others.

    Returns the tasks that can go on.
    """
    key, queue = min(queues.items(), key=lambda one: (len(one[1]) < WIDTH, one[1][0][0].rounds))
    (loop, _, wholes), ready = key, []
    for _ in range(len(queue) // WIDTH or 1):
        callers, designs = zip(*queue[:WIDTH], strict=True)
        del queue[:WIDTH]
        run_side_by_side(lambda block: compiled_for_lanes(loop)(block, *wholes), designs)
        for progress in callers:
            progress.calls_waiting -= 1
            if progress.calls_waiting == 0:
                ready.append(progress)
    if not queue:
        del queues[key]
    return ready
