"""A slow series is computed once, and again only if its file cannot be trusted."""

import numpy as np
import pytest

from sim.core.cache import kept_on_disk

SERIES = np.sqrt(np.arange(40.0))


@pytest.fixture
def computed(tmp_path, monkeypatch):
    """Asks for a key's series, and tells whether it had to be computed."""
    monkeypatch.setenv("OPTIMISER_CACHE_DIR", str(tmp_path / "cache"))

    def ask(key):
        calls = []
        found = kept_on_disk("series", key, lambda: calls.append(key) or SERIES * key)
        np.testing.assert_array_equal(found, SERIES * key)
        return bool(calls)

    return ask


def test_each_key_is_computed_once(computed):
    assert [computed(key) for key in (1.0, 1.0 + 1e-15, 1.0, 1.0 + 1e-15)] == [True, True, False, False]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda whole: whole[:-8], lambda whole: whole[:-1] + b"?"])
def test_a_damaged_file_is_made_again(computed, tmp_path, damage):
    computed(2.0)
    (path,) = (path for path in tmp_path.rglob("*") if path.is_file())
    path.write_bytes(damage(path.read_bytes()))
    assert [computed(2.0), computed(2.0)] == [True, False]


def test_no_folder_is_needed(computed, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder would be")
    assert [computed(2.0), computed(2.0)] == [True, True]
