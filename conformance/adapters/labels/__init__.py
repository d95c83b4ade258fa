"""What a human label means: a column's heading, the words beside a cell, or a parameter's name.

>>> label = read_label("Плотн. при 15 °С, г/см³")
>>> label.quantity, label.state, label.unit, label.inputs
('density', '15', 'g/cm³', ('rho15',))
>>> read_label("pressureMPa").unit, read_label("БИК", "Р абс., кгс/см2").place
('MPa', 'densitometer')
"""

from conformance.adapters.labels.model import Label, Mark, Measure, Place, State
from conformance.adapters.labels.reading import read_label
from conformance.adapters.labels.spelling import skeleton

__all__ = ["Label", "Mark", "Measure", "Place", "State", "read_label", "skeleton"]
