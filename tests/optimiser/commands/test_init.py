from pathlib import Path

from optimiser.commands.init import examples_folder


def test_init_writes_the_house_by_default(desk):
    assert "run house.toml" in desk.command("init").out
    assert Path("house.toml").read_bytes() == (examples_folder() / "house.toml").read_bytes()


def test_init_brings_the_files_that_an_example_needs(desk):
    desk.command("init", "function")
    assert Path("function/pipe.py").is_file()


def test_init_never_replaces_a_users_file(desk):
    desk.write("function/pipe.py", "mine")
    assert desk.command("init", "function").status == 2
    assert desk.contents(".") == {Path("function/pipe.py"): b"mine"}


def test_the_list_names_and_describes_every_example(desk):
    lines = desk.command("init", "--list").out.splitlines()
    assert {line.split()[0] for line in lines} == {path.stem for path in examples_folder().glob("*.toml")}
    assert all(len(line.split()) > 4 for line in lines)
    assert not desk.contents(".")


def test_an_unknown_example_gets_the_nearest(desk):
    answer = desk.command("init", "hous")
    assert answer.status == 2 and "Did you mean house?" in answer.err
