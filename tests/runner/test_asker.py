"""Sharing the cases out between copies of a calculator."""

import numpy as np
import pytest

from conformance.adapters.base import Adapter
from conformance.runner.asker import Asker
from conformance.standards import find_operation


class Listener(Adapter):
    def __init__(self):
        self.heard = []

    def describe(self):
        raise NotImplementedError

    def ask(self, batch):
        self.heard += batch.inputs["t_f"].tolist()
        for index in range(len(batch)):
            batch.answer(index, 0.0)


@pytest.mark.parametrize("copies", [2, 3, 7])
def test_twins_meet_the_same_copy_one_after_the_other(copies):
    listeners = [Listener() for _ in range(copies)]
    cuts = []
    asker = Asker(listeners, 1.0, progress=lambda _, done, known: cuts.append(done))
    asker.ask(asker.add(find_operation("gost-8.599", "celsius"), {"t_f": np.arange(202.0)}))
    assert sorted(number for listener in listeners for number in listener.heard) == list(range(202))
    assert len(cuts) > copies
    assert all(done % 2 == 0 for done in cuts)
    for listener in listeners:
        assert listener.heard[1::2] == [first + 1 for first in listener.heard[::2]]
