import importlib
import os

import pytest
from hypothesis import settings

from benchmarks.validation.row import REFERENCE_DATA

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of outside data, which is no part of the project."""
    if not REFERENCE_DATA.is_dir():
        reason = "needs the outside reference data in ../shared/data"
        if os.environ.get("REQUIRE_REFERENCE_DATA") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    return REFERENCE_DATA


@pytest.fixture(scope="session")
def optional_module():
    """Imports a package that only an extra installs. CI has them all, and must not skip."""

    def load(name):
        if os.environ.get("REQUIRE_OPTIONAL_TOOLS") == "1":
            return importlib.import_module(name)
        return pytest.importorskip(name)

    return load
