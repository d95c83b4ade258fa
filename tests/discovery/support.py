"""A kind of calculator made of this process's own functions, so that discovery is tested without starting anything."""

import enum
import inspect
from pathlib import Path

import numpy as np

from conformance import check
from conformance.adapters.base import Adapter, Target
from conformance.adapters.candidates import Candidate, Choice, Findings, Looking, Slot
from conformance.adapters.manifest import BaseManifest, BaseOperation, Scope, read_manifest
from conformance.discovery import Source, bench, manifest_text
from conformance.discovery.choosing import choose
from conformance.files.yaml_tree import parse_yaml

_TYPES = {int: "integer", str: "text", bool: "boolean"}


class Entry(BaseOperation, kw_only=True):
    function: str
    arguments: dict[str, str]
    result: str


class Manifest(BaseManifest, kw_only=True):
    operations: dict[str, Entry]


def slot_of(parameter):
    kind = parameter.annotation
    is_enum = isinstance(kind, enum.EnumMeta)
    return Slot(
        key=parameter.name,
        name="" if parameter.name.startswith("_") else parameter.name,
        type="enum" if is_enum else _TYPES.get(kind, "number"),
        choices=tuple(Choice(member.name, str(member.value)) for member in kind) if is_enum else (),
        optional=parameter.default is not parameter.empty,
    )


def candidate_of(function):
    """A parameter that begins with "_" has no name. Several results are named in the attribute `outputs`."""
    signature = inspect.signature(function)
    names = getattr(function, "outputs", ("",))
    return Candidate(
        key=function.__name__,
        name=function.__name__,
        about=function.__doc__ or "",
        inputs=tuple(map(slot_of, signature.parameters.values())),
        outputs=tuple(Slot(key=str(place), name=name) for place, name in enumerate(names)),
    )


def entry_of(connection):
    arguments = {**connection.inputs, **connection.constants}
    return {"function": connection.candidate.key, "arguments": arguments, "result": connection.result}


class Functions(Adapter):
    """The functions take and give arrays."""

    may_probe = False

    def __init__(self, functions, target, calls):
        manifest, node = read_manifest(target, Manifest)
        self.scope, self.functions, self.calls = Scope(manifest, node, manifest.operations), functions, calls
        for binding in self.scope.bound.values():
            binding.check_mapped(binding.entry.arguments.values())

    def describe(self):
        return self.scope.description()

    def ask(self, batch):
        binding = self.scope.bound[batch.standard, batch.op]
        values = binding.to_calculator(batch.inputs) | {name: each.value for name, each in binding.constants.items()}
        self.calls.append(binding.entry.function)
        try:
            with np.errstate(all="ignore"):
                answer = self.functions[binding.entry.function](
                    **{key: values[name] for key, name in binding.entry.arguments.items()}
                )
        except (ValueError, LookupError) as error:
            for index in range(len(batch)):
                batch.fail(index, repr(error))
            return
        answer = answer[int(binding.entry.result)] if isinstance(answer, tuple) else answer
        batch.answer_many(0, binding.result.from_calculator(np.broadcast_to(answer, len(batch)).astype(float)))


class Found:
    def __init__(self, monkeypatch, *functions, about="", **looking):
        self.calls, self.said = [], []
        self.functions = {function.__name__: function for function in functions}
        monkeypatch.setattr(bench, "resolve", lambda target: ("", lambda: self.open(target)))
        candidates = list(map(candidate_of, functions))
        findings = Findings(head={}, candidates=candidates, entry=entry_of, about=about)
        looking = Looking(announce=lambda line: self.said.append((line.en, len(self.calls))), **looking)
        self.source = Source(Path("calc"), "functions", findings, looking, {each.key: each for each in candidates})
        self.wiring = choose(self.source)
        self.wired = {wired.op: wired for wired in self.wiring.operations}
        self.left_out = {omission.what: omission.why.en for omission in self.wiring.left_out}

    def open(self, target):
        return Functions(self.functions, target, self.calls)

    @property
    def text(self):
        return manifest_text(self.source, self.wiring)

    @property
    def proposed(self):
        return {(each.aspect, each.name) for wired in self.wiring.operations for each in wired.proposals}

    def adapter(self):
        """By the manifest as it is written."""
        return self.open(Target(name="calc.yaml", manifest=parse_yaml(self.text, Path("calc.yaml"))))

    def run(self, **options):
        return check(self.adapter(), level="quick", **options)
