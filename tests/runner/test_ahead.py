"""Work that is done in the background while the calculator answers."""

from threading import Event

from conformance.adapters.python.in_process import LiveAdapter
from conformance.data.answers import Status
from conformance.data.identity import Details
from conformance.data.options import Options
from conformance.runner.run import Source, run
from tests.calculators import example, live


def test_an_exhaustive_run_offers_its_planned_blocks_and_outlives_a_failure_there():
    offered, is_offered = [], Event()

    def meanwhile(place, block, rules):
        offered.append((place, block, rules.operation.name))
        is_offered.set()
        raise MemoryError

    def celsius(t_f):
        assert is_offered.wait(30)
        return example.celsius(t_f)

    source = Source("thermo", "python", lambda: LiveAdapter(live("gost-8.599", celsius=celsius)))
    record = run(source, Options(level="exhaustive"), Details(), meanwhile=meanwhile)
    [(place, block, name)] = offered
    assert (block is record.blocks[place], name, record.header.stop) == (True, "celsius", None)
    assert (block.status == Status.ANSWERED).all()
