"""Hypothesis, set up so that a seed repeats a run and nothing is written into the user's folder."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from random import Random

from hypothesis import HealthCheck, Phase, Verbosity, find, settings
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir, storage_directory
from hypothesis.errors import NoSuchExample

_CACHE = Path(__file__).parent / "__pycache__" / "hypothesis"


@contextmanager
def _hypothesis(examples: int, *phases: Phase) -> Iterator[settings]:
    usual = storage_directory(intent_to_write=False)
    set_hypothesis_home_dir(_CACHE)
    try:
        yield settings(
            max_examples=examples,
            phases=phases,
            database=None,
            deadline=None,
            derandomize=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
    finally:
        set_hypothesis_home_dir(getattr(usual, "path", usual))  # type: ignore[arg-type]


def smallest(limits: list[int], holds: Callable[[tuple[int, ...]], bool], run_seed: int) -> tuple[int, ...]:
    """The numbers that Hypothesis shrinks the limits to while `holds` stays true.

    One at a time, since it cannot be given a start, and may never draw a whole tuple that holds.
    """
    least = list(limits)
    for place, limit in enumerate(limits):

        def holds_with(number: int, place: int = place) -> bool:
            return holds((*least[:place], number, *least[place + 1 :]))

        with _hypothesis(25, Phase.generate, Phase.shrink) as configuration, suppress(NoSuchExample):
            least[place] = find(st.integers(0, limit), holds_with, settings=configuration, random=Random(run_seed))
    return tuple(least)
