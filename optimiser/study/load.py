"""From a config file to a study that is known to be sound."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from optimiser.search.spec import Variable
from optimiser.study import notes
from optimiser.study.config import checks, defaults, defaults_2026, paths
from optimiser.study.config.keys import flattened
from optimiser.study.config.messages import explained
from optimiser.study.config.overrides import apply
from optimiser.study.config.schema import Config, SharedConfig
from optimiser.study.config.toml import NAMED_TABLES, read_tables, with_joined_names
from optimiser.study.config.variables import spelt_out
from optimiser.study.study import Scenario, Study
from sim.core.errors import InputError
from sim.plant.system import System


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Study:
    """Reads and checks a config. `overrides` are values by dotted key, as with `--set`.

    Raises `InputError`, which names the key, the cause and the remedy.
    """
    file = Path(path)
    tables = read_tables(file)
    try:
        return study_from(with_joined_names(tables), file.parent.resolve() / file.name, overrides or {})
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def study_from(
    tables: dict[str, Any], path: Path, overrides: Mapping[str, Any], needs_files: bool = True
) -> Study:
    """With `needs_files` off, the study.toml of a finished run opens even if its inputs are gone."""
    folder = path.parent
    apply(overrides, tables, folder)
    config = _validated(tables, folder)
    checks.check_no_flag_is_a_number(tables, config)
    checks.check_sizes(config)
    checks.check_varied_keys(config)
    fixed = _fixed_keys(tables, config)
    named = fixed.union(config.variables)
    is_ours, chooses_variables = config.uses_our_simulator, "variables" not in tables
    if is_ours and needs_files:
        paths.check_files_exist(config, folder)
    config = _with_defaults(paths.with_paths(config, folder), fixed, chooses_variables)

    combinations = [
        dict(zip(config.scenarios, one, strict=True)) for one in product(*config.scenarios.values())
    ]
    configs = [_config_of_scenario(config, values, folder) for values in combinations]
    worked_out: list[dict[str, Any]] = [{} for _ in configs]
    if is_ours and config.defaults:
        try:
            configs, worked_out = _with_first_sizes(configs, fixed, chooses_variables)
        except InputError:
            if needs_files:
                raise
    scenarios = tuple(_scenarios(combinations, configs, folder))
    study = Study(path, _shared(config, scenarios, worked_out), scenarios, named_keys=named)
    if not (is_ours and needs_files):
        return replace(study, warnings=(*checks.unused_tables(config, tables),))
    return replace(
        study,
        warnings=tuple(_warnings(study, configs, tables)),
        notes=tuple(_notes(study, configs, worked_out, chooses_variables)),
    )


def _notes(
    study: Study, configs: list[Config], worked_out: list[dict[str, Any]], chooses_variables: bool
) -> Iterator[str]:
    yield from notes.priced_parts(configs, study.named_keys)
    if study.config.defaults:
        yield from notes.worked_out_values(configs, worked_out, study.named_keys)
        if chooses_variables:
            yield from notes.searched_ranges(study.config.variables)


def _warnings(study: Study, configs: list[Config], tables: dict[str, Any]) -> Iterator[str]:
    # A run's study.toml spells out every table, whether or not the plant has the part.
    is_complete = System.model_fields.keys() - {"existing"} <= tables.keys()
    fixed = set() if is_complete else set(study.named_keys)
    if "heat_pump.model" in study.variables:
        fixed.discard("heat_pump.source")  # It chose the models.
    keys = [*study.variables, *study.scenario_keys, *sorted(fixed)]
    yield from notes.idle_warnings(configs, dict.fromkeys(keys))
    yield from notes.guess_warnings(configs, study.named_keys)
    yield from notes.fuel_warnings(configs)


def _fixed_keys(tables: dict[str, Any], config: Config) -> frozenset[str]:
    """A table with nothing in it counts by its own name."""
    given = {name: table or None for name, table in tables.items() if name not in NAMED_TABLES}
    return frozenset({*flattened(given), *config.scenarios})


def _with_defaults(config: Config, fixed: frozenset[str], chooses_variables: bool) -> Config:
    """All that is the same for every scenario."""
    is_ours, variables = config.uses_our_simulator, config.variables
    named = fixed.union(variables)
    if is_ours:
        config = _set(config, defaults.kept_boiler(config, fixed))
    if is_ours and config.defaults:
        usual = defaults_2026.usual_values(config, named)
        config = _set(config, {key: value for key, value in usual.items() if key not in fixed})
        if chooses_variables and config.heat_pump.catalogue and "heat_pump.model" not in named:
            variables = {"heat_pump.model": Variable.model_validate({"values": "all"})}
    elif is_ours and chooses_variables:
        variables = defaults.reference_variables(config, named)
    config = config.model_copy(update={"variables": variables})
    config = config.model_copy(update={"variables": spelt_out(config, named)})
    if not is_ours:
        return config
    checks.check_boiler_prices(config)
    if config.defaults:
        # These defaults look at the variables' extremes, which must be sound.
        for key in config.variables:
            checks.check_bounds(config, key)
    if config.defaults and "search.objectives" not in named:
        config = _set(config, {"search.objectives": ["lcc", defaults_2026.second_objective(config)]})
    return defaults.with_named_outputs(config)


def _with_first_sizes(
    configs: list[Config], fixed: frozenset[str], chooses_variables: bool
) -> tuple[list[Config], list[dict[str, Any]]]:
    """Each scenario's config with what follows from its site and demand, and those values."""
    from optimiser.study.config import first_sizes

    worked_out = [first_sizes.worked_out(config, fixed) for config in configs]
    configs = [_set(config, values) for config, values in zip(configs, worked_out, strict=True)]
    if chooses_variables:
        ranges = configs[0].variables | first_sizes.size_ranges(configs, fixed)
        configs = [config.model_copy(update={"variables": ranges}) for config in configs]
        idle = notes.idle_everywhere(configs, ranges)
        acting = {key: variable for key, variable in ranges.items() if key not in idle}
        configs = [config.model_copy(update={"variables": acting}) for config in configs]
    return configs, worked_out


def _set(config: Config, values: dict[str, Any]) -> Config:
    try:
        return config.with_values(values)
    except ValidationError as error:
        raise InputError(f"with its defaults filled in, {explained(error, Config)}") from None


def _validated(tables: dict[str, Any], folder: Path) -> Config:
    try:
        return Config.model_validate(tables)
    except ValidationError as error:
        message = explained(error, Config)
    # Some keys are valid only beside a value that each scenario supplies, as coordinates are beside a file.
    try:
        apply(
            {key: values[0] for key, values in tables["scenarios"].items()},
            rest := {**tables, "scenarios": {}},
            folder,
        )
        return Config.model_validate({**rest, "scenarios": tables["scenarios"]})
    except (ValueError, LookupError, TypeError, AttributeError):
        raise InputError(message) from None


def _scenarios(combinations: list[dict[str, Any]], configs: list[Config], folder: Path) -> Iterator[Scenario]:
    checked: set[Any] = set()
    for values, own in zip(combinations, configs, strict=True):
        for key in own.variables if own.uses_our_simulator else ():
            # A variable's limits depend on its own table, which most scenarios leave alone.
            if (setting := (key, getattr(own, key.partition(".")[0]))) not in checked:
                checked.add(setting)
                checks.check_bounds(own, key)
        names = ("names", *(value for key, value in values.items() if isinstance(value, str)))
        if names not in checked:
            checked.add(names)
            checks.check_names(own)
        yield Scenario(values, defaults.with_default_constraints(own), folder)


def _config_of_scenario(config: Config, values: dict[str, Any], folder: Path) -> Config:
    try:
        return Scenario({}, config, folder).config_for(values)
    except ValidationError as error:
        raise InputError(f"[scenarios] {explained(error, Config)}") from None


def _shared(config: Config, scenarios: tuple[Scenario, ...], worked_out: list[dict[str, Any]]) -> Config:
    """Adds the constraints that all scenarios have, and the first one's formulas and worked-out values."""
    first, *rest = (scenario.config for scenario in scenarios)
    shared = {
        name: limits
        for name, limits in first.constraints.items()
        if all(other.constraints.get(name) == limits for other in rest)
    }
    filled = {"constraints": shared | config.constraints, "formulas": first.formulas | config.formulas}
    config = config.with_values(worked_out[0]).model_copy(update=filled | {"variables": first.variables})
    differing = [key for key in worked_out[0] if len({one.get(key) for one in worked_out}) > 1]
    return SharedConfig.model_construct(**dict(config), by_scenario=tuple(differing)) if differing else config
