import os

import pytest
from pydantic import ValidationError

from optimiser.evaluation.spec import Model


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"function": "model.py"}, "my_model.py:evaluate"),
        ({"command": "simulate input.json"}, "give a list"),
        ({"command": []}, "give a list"),
        ({"function": "m.py:f", "table": "t.csv"}, "keep one"),
        ({"function": "m.py:f", "template": "deck"}, "template goes with command"),
        ({"command": ["a"], "output": "../shared.csv"}, "within the folder"),
    ],
)
def test_a_bad_model_is_refused_with_the_remedy(keys, remedy):
    with pytest.raises(ValidationError, match=remedy):
        Model(**keys)


def test_paths_survive_a_move_to_the_results_folder(project):
    for name in ("run.py", "sums.csv", "deck"):
        project.write(name, "")
    words = ["python", "run.py", "sums.csv", "x" * 5000]
    model = Model(command=words, template="deck", output="sums.csv").with_paths(project.folder)
    assert model.command == ("python", str(project.folder / "run.py"), *words[2:])

    project.out.mkdir()
    written = model.with_paths(project.folder, lambda path: os.path.relpath(path, project.out))
    assert written.template == f"..{os.sep}deck"
    assert written.with_paths(project.out) == model
