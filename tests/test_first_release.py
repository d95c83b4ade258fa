"""What a program written against release 1.0.0 relies on. The sample lists that release's names, as it gave them."""

import inspect
import json
import tomllib
from functools import cache
from pathlib import Path
from pkgutil import resolve_name

import click
import pytest
import yaml

from conformance import OilcertError, Target, check
from conformance.adapters.registry import resolve
from conformance.cli import oilcert as command_group
from conformance.exports.schemas import schema_text
from tests.calculators import example, live
from tests.support import ROOT, SAMPLES, oilcert

FIRST = json.loads((SAMPLES / "interface-1.0.0.json").read_bytes())


def parameters(function):
    """As in the sample: "*" marks one that goes by keyword only, and "=" one that has a default."""
    return [
        "*" * (item.kind == item.KEYWORD_ONLY) + item.name + "=" * (item.default is not item.empty)
        for item in inspect.signature(function).parameters.values()
        if item.kind not in (item.VAR_POSITIONAL, item.VAR_KEYWORD)
    ]


def positional(names):
    return [name for name in names if not name.startswith("*")]


def test_every_call_from_python_still_fits():
    for name, listed in FIRST["python"].items():
        found = resolve_name(name)
        if old := listed.split():
            new = parameters(found)
            assert set(old) <= set(new), name
            assert positional(new)[: len(positional(old))] == positional(old), name
            assert all(added.endswith("=") for added in set(new) - set(old)), name


@pytest.mark.parametrize("name", FIRST["commands"])
def test_every_flag_and_choice_is_kept(name):
    offered = set()
    for option in command_group.get_command(click.Context(command_group), name).params:
        for flag in option.opts + option.secondary_opts:
            offered |= {flag, *(f"{flag}={choice}" for choice in getattr(option.type, "choices", ()))}
    assert set(FIRST["commands"][name].split()) <= offered


def test_every_key_of_manifests_results_and_messages_is_kept():
    definitions = cache(lambda schema: json.loads(schema_text(schema))["$defs"])
    for name, keys in FIRST["schemas"].items():
        schema, part = name.split(":")
        assert set(keys.split()) <= set(definitions(schema)[part]["properties"]), name


def test_the_action_and_the_extras_keep_their_names():
    action = yaml.safe_load((ROOT / "action.yml").read_bytes())
    for part, names in FIRST["action"].items():
        assert set(names.split()) <= set(action[part])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert set(FIRST["extras"].split()) <= set(project["optional-dependencies"])


def holds(new, old):
    """Keys may have been added."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_a_difference_is_printed_as_it_was():
    printed = oilcert("diff", SAMPLES / "evidence-1", SAMPLES / "evidence-1", "--json").stdout
    assert holds(json.loads(printed), json.loads((SAMPLES / "diff-1.json").read_bytes()))


@pytest.mark.parametrize(("name", "is_the_plugins"), [("java", True), ("dotnet", True), ("library", False)])
def test_a_plugin_keeps_a_name_that_a_later_kind_has(name, is_the_plugins, monkeypatch):
    metadata = Path("site/theirs-1.dist-info")
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text("Name: theirs\nVersion: 1\n", encoding="utf-8")
    (metadata / "entry_points.txt").write_text(f"[oilcert.adapters]\n{name} = builtins:repr\n", encoding="utf-8")
    monkeypatch.syspath_prepend(metadata.parent.resolve())
    Path("m.yaml").write_text(f"adapter: {name}", encoding="utf-8")
    _, open_adapter = resolve(Target(name="m.yaml"))
    if is_the_plugins:
        assert open_adapter().startswith("Target(")
    else:
        with pytest.raises(OilcertError, match="standards"):
            open_adapter()


@pytest.mark.parametrize(
    "own",
    [
        {"OPERATIONS": ["to_metric", "to_imperial"]},
        {"OPERATIONS": {"celsius": example.celsius}},
        {"INPUT_RESOLUTION": 0.1},
        {"gross_mass": lambda net, water: net + water},
    ],
)
def test_a_calculator_may_use_later_names_for_its_own_ends(own):
    results = check(live("gost-8.599", celsius=example.celsius, **own), level="quick")
    assert (results.verdict, [each.op for each in results.checks]) == ("conforms", ["celsius"])


@pytest.mark.parametrize(
    ("listed", "message"),
    [(["celsus"], 'Did you mean "celsius"'), (["celsius", "barrels"], "no such function"), ([], "is empty")],
)
def test_a_slip_in_a_real_list_of_operations_is_still_refused(listed, message):
    with pytest.raises(OilcertError, match=message):
        check(live("gost-8.599", celsius=example.celsius, OPERATIONS=listed), level="quick")
