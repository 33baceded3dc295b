"""What the runner asks of a model, be it ours or the user's."""

from pathlib import Path
from typing import Protocol

from optimiser.evaluation.fingerprint import Fingerprint
from optimiser.evaluation.result import Design, Result
from optimiser.evaluation.workspace import Workspace


class Evaluator(Protocol):
    """Called from several threads at once, and pickled on its way to another process."""

    fingerprint: Fingerprint
    computes_in_process: bool

    def key(self, design: Design) -> str:
        """A hash of all that determines the design's result."""

    def accepts(self, stored: Result) -> bool:
        """Whether a result stored by an earlier run still stands."""

    def evaluate(self, design: Design, workspace: Workspace) -> Result:
        """Simulates. A fault of the design is a result; an exception stops the run and records nothing."""

    def luggage(self) -> list[str]:
        """The files that must be sent to a worker on another machine."""

    def arrived(self, copies: dict[str, Path]) -> "Evaluator":
        """This evaluator on such a worker, given the copies of its luggage. Refuses if the model differs."""
