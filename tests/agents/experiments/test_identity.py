"""A results file resumes for the same agent, and for no other."""

import hashlib
import inspect
import json
import os
import subprocess
import sys
from pathlib import Path

import cloudpickle
import pytest

import agents
from agents.experiments.running.identity import identities_of
from agents.experiments.scoring import evaluation
from fmsenv import InstanceWarning
from tests.support.long_runs import first_left

HELPERS = "LIMIT = 3\ndef capped(k):\n    return min(k, LIMIT)\n"
SCRIPT = """
import collections, dataclasses, enum, functools, logging, re, sys, threading
from random import choice
import numpy as np
import agents, fmsenv, helpers

WEIGHTS, NAMES = np.array([1.5, 2.5]), {"G1", "G2", "G3", "G4"}
rng, seeded, lock = np.random.default_rng(), np.random.default_rng(11), threading.Lock()
log, shop = logging.getLogger("mine"), fmsenv.load("EX11")
Pair = collections.namedtuple("Pair", "a b")

class Side(enum.Enum):
    LEFT = "left"

@functools.cache
def score(k):
    return WEIGHTS[k % 2] + 100

def function(observation, mask, bias=21):
    with lock:
        log.debug("%s", shop.name, file=sys.stderr)
    return choice([k for k in range(5) if f"G{k}" in NAMES and "x" in {"x", "y"} and score(k)])

@dataclasses.dataclass
class Base:
    depth: int = 1
    side: Side = Side.LEFT
    def pick(self):
        return helpers.capped(self.depth) + 31

class Mine(Base):
    pattern, pair = re.compile("G"), Pair(1, 2)
    @property
    def noise(self):
        return rng.random() + seeded.random()
    def act(self, env):
        return super().pick()

def make(k):
    return lambda env: k

AGENTS = {
    "function": function,
    "object": Mine(depth=41),
    "method": Mine().act,
    "closure": make(51),
    "partial": functools.partial(function, bias=61),
    "ours": agents.make("beam", width=71),
}
"""
REPORT = """
import json
from agents.experiments.running.identity import identities_of
print(json.dumps({name: identities_of(agent)[0] for name, agent in AGENTS.items()}))
"""


def test_a_script_has_the_same_agents_on_each_run(tmp_path):
    (tmp_path / "helpers.py").write_text(HELPERS)
    found = []
    for run in 1, 2:
        (tmp_path / "script.py").write_text("# a remark\n" * run + SCRIPT + REPORT)
        variables = {"PYTHONHASHSEED": str(run), "PYTHONPATH": str(Path(__file__).parents[3])}
        command = [sys.executable, tmp_path / "script.py"]
        found.append(json.loads(subprocess.check_output(command, env=os.environ | variables)))
    assert found[0] == found[1] and len(set(found[0].values())) == 6


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("1.5", "1.6", {"function", "partial"}),
        ('"G4"', '"G5"', {"function", "partial"}),
        ("+ 100", "- 100", {"function", "partial"}),
        ("bias=21", "bias=22", {"function", "partial"}),
        ("+ 31", "+ 32", {"object", "method"}),
        ("LIMIT = 3", "LIMIT = 4", {"object", "method"}),
        ("rng(11)", "rng(12)", {"object", "method"}),
        ("41", "42", {"object"}),
        ("51", "52", {"closure"}),
        ("61", "62", {"partial"}),
        ("71", "72", {"ours"}),
    ],
)
def test_a_real_change_is_noticed_where_it_is_used(old, new, changed, monkeypatch):
    def identities(edit):
        for name, source in ("helpers", HELPERS), ("script", SCRIPT):
            monkeypatch.setitem(sys.modules, name, module := type(sys)(name))
            exec(edit(source), vars(module))
        return {name: identities_of(agent)[0] for name, agent in module.AGENTS.items()}

    before, after = identities(str), identities(lambda source: source.replace(old, new))
    assert {name for name in before if before[name] != after[name]} == changed


def test_a_function_around_a_network_counts_by_its_weights():
    torch = pytest.importorskip("torch")

    def identity(seed):
        torch.manual_seed(seed)
        network = torch.nn.Sequential(torch.nn.Linear(3, 2), torch.nn.Tanh())
        return identities_of(torch.no_grad()(lambda seen, mask: network(seen).argmax()))[0]

    assert identity(0) == identity(0) != identity(1)


def test_what_cannot_be_examined_is_new_each_time():
    actions = (k % 5 for k in range(100))

    def agent(env):
        return next(actions)

    assert identities_of(agent)[0] != identities_of(agent)[0]


def test_a_file_that_knows_a_function_by_its_pickle_resumes(tmp_path, monkeypatch):
    pickled = cloudpickle.dumps(first_left) + inspect.getsource(first_left).encode()
    released = {first_left: hashlib.sha256(pickled).hexdigest(), "bnb": "bnb"}
    options = {"seeds": 1, "workers": 1, "out": tmp_path / "scores.csv"}
    with monkeypatch.context() as then:
        then.setattr(evaluation, "identities_of", lambda agent, _: [released[agent]] * 2)
        rows = agents.evaluate(first_left, **options).rows
    for _ in range(2):
        assert agents.evaluate(first_left, **options).rows == rows  # with the same seconds


def test_rows_from_the_former_shipped_weights_are_kept_and_named(tmp_path, monkeypatch):
    options = {"seeds": 1, "workers": 1, "out": tmp_path / "scores.csv"}
    with monkeypatch.context() as then:
        then.setattr(evaluation, "identities_of", lambda agent, _: [agent] * 2)
        rows = agents.evaluate("policy", **options).rows
    for _ in range(2):
        with pytest.warns(InstanceWarning, match="1 row from the weights of release"):
            assert agents.evaluate("policy", **options).rows == rows
