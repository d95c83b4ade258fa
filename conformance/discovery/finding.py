"""The one function that looks into a file and wires what it finds."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from conformance.adapters.candidates import Connection, Looking
from conformance.discovery.choosing import choose
from conformance.discovery.matching import names_of
from conformance.discovery.source import Source, look_inside
from conformance.discovery.wire import wire_advice
from conformance.discovery.wiring import Omission, Proposal, Wired, Wiring
from conformance.errors import OilcertError, suggest
from conformance.standards import CORE, select_operations
from conformance.text import Text

_NO_SUCH = Text('{path} has nothing called "{name}". {advice}', "В {path} нет элемента «{name}». {advice}")


class Discovery(NamedTuple):
    source: Source
    wiring: Wiring
    """It has no operations if nothing could be wired; `left_out` then says why."""


def discover(path: Path, looking: Looking) -> Discovery:
    """Nothing of the file runs before `looking.announce` has said so. Works in any thread, and writes no file."""
    select_operations(looking.standards, looking.ops)
    if advice := wire_advice(path):
        looking.announce(advice)
    source = look_inside(path, looking)
    if source.findings.settled is not None:
        return Discovery(source, _settled(source, source.findings.settled))
    known = {name.casefold(): name for each in source.findings.candidates for name in names_of(each) if name}
    for name in looking.only:
        if name.casefold() not in known:
            names = dict.fromkeys(each.name or each.key for each in source.findings.candidates[:30])
            raise OilcertError(_NO_SUCH.format(path=path.name, name=name, advice=suggest(name, names)))
    wiring = choose(source)
    wiring.name = wiring.name or path.name
    return Discovery(source, wiring)


def _settled(source: Source, connections: Sequence[Connection]) -> Wiring:
    findings, looking = source.findings, source.looking
    offered = select_operations(findings.head.get("standards") or looking.standards or CORE[:1])
    proposed = [Proposal(aspect, name) for aspect, names in findings.head.get("proposed", {}).items() for name in names]
    wiring = Wiring(name=findings.name or source.path.name, version=findings.version, notes=list(findings.notes))
    for connection in connections:
        if looking.ops and connection.op not in looking.ops:
            continue
        # The same column may be read in several ways, each with an entry of its own.
        candidate = connection.candidate
        if source.candidates.setdefault(candidate.key, candidate) is not candidate:
            candidate = replace(candidate, key=f"{candidate.key} ({connection.op})")
            source.candidates[candidate.key] = candidate
        wiring.operations.append(
            Wired(
                op=connection.op,
                standards=[operation.standard for operation in offered if operation.name == connection.op],
                candidate=candidate.key,
                result=connection.result,
                inputs={name: key for key, name in connection.inputs.items()},
                units=dict(connection.units),
                proposals=[] if wiring.operations else proposed,
            )
        )
    wiring.left_out += [Omission(*each) for each in findings.left_out]
    return wiring
