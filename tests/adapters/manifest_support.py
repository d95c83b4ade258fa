"""Put a few chosen cases to the adapter of a manifest."""

from contextlib import closing
from pathlib import Path

import numpy as np

from conformance import Target
from conformance.files.yaml_tree import load_yaml
from conformance.runner.asker import Asker
from conformance.standards import find_operation


def target_of(path):
    return Target(name=str(path), manifest=load_yaml(Path(path)))


def ask(adapter, cases, op="density_at", timeout=1):
    """The answered block and the transcript. The adapter is closed afterwards."""
    with closing(adapter):
        adapter.describe()
        asker = Asker([adapter], timeout)
        asker.transcript = []
        inputs = {name: np.array(values, dtype=float) for name, values in cases.items()}
        return asker.ask(asker.add(find_operation("gost-8.610", op), inputs)), asker.transcript
