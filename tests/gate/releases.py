"""Releases of a small calculator, each with the faults that a test gives it."""

from pathlib import Path

SOURCE = """\
import os

NAME = "Thermo"
STANDARDS = ["gost-8.599"]
{top}

def celsius(t_f):
    return (t_f - 32) * 5 / 9 + ({error})
"""
LOW, HIGH = "t_f < 60", "t_f > 180"


def release(error="0", top="", name="thermo.py"):
    """Write the calculator; `error` is an expression in t_f that is added to the right answer."""
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(SOURCE.format(error=error, top=top), encoding="utf-8")
    return name


def calculator(error="0", top=""):
    """The same, as an object in this process."""
    members = {}
    exec(SOURCE.format(error=error, top=top), members)
    return members


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)
