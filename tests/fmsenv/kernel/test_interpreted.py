"""NUMBA_DISABLE_JIT=1 gives the compiled code's answers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import gymnasium

import agents
import bounds
import fmsenv
from fmsenv.kernel.keys import key_of
from fmsenv.kernel.model import model_of
from fmsenv.kernel.play import play_prefix


def answers():
    shop = fmsenv.load("EX11", copies=1, max_jobs=3)
    found = {"trips": fmsenv.simulate(shop, ["G1", "G2", "G3", "G4", "G5"]).trips}
    found["bounds"] = bounds.lower_bounds(shop)
    for agent in "bnb", "paper-bnb", "neh", "greedy", "policy":
        result = agents.solve(shop, agent, time_limit=600)
        found[agent] = result.makespan, result.status
    for observation in "flat", "rows":
        env = gymnasium.make("FMS-AGV-v0", instance=shop, observation=observation)
        env.reset(seed=0)
        steps = [env.step(action) for action in range(5)]
        found[observation] = [(seen.astype(float).round(4).tolist(), r) for seen, r, *_ in steps]
    model = model_of(fmsenv.load("EX73", vehicles=3, max_jobs=8, load_time=0.001))
    state, found["keys of several words"] = model.start.copy(), []
    for job_type in list(range(8)) * 2:
        play_prefix(model.shop, state, model.counts[:1] * 0 + job_type)
        found["keys of several words"].append(key_of(model, state).tolist())
    return json.dumps(found)


def test_interpreted_code_gives_the_same_answers():
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", __file__],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": str(Path(__file__).parents[3])},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads(answers())


if __name__ == "__main__":
    print(answers())
