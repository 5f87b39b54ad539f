from random import choice, random

import pytest
from numpy.random import randint

import agents


def imported_names():
    """Made in a function, so that each travels by value, as those of a script do."""

    class Shuffling(agents.Agent):
        def search(self, run):
            jobs = run.problem.types.repeat(run.problem.counts)
            run.offer(sorted(jobs, key=lambda _: random()))

    return {
        "python": lambda env: choice(range(5)),
        "builtin": lambda env: int(5 * random()),
        "numpy": lambda env: randint(5),
        "searching": Shuffling(),
    }


@pytest.mark.parametrize("name", imported_names())
def test_a_seed_gives_the_same_episode_in_any_process(name):
    here, there = (
        [r["sequence"] for r in agents.evaluate(imported_names()[name], workers=n).rows[1:]]
        for n in (1, 2)
    )
    assert here == there and here[0] != here[1]
