"""A user's program for release 0.1.0, beside the files that the release wrote.

`expected.json` has what each check gave then. New keys, arguments and flags are fine.
"""

import contextlib
import hashlib
import importlib
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import gymnasium as gym
import numpy as np
from typer.testing import CliRunner

import agents
import bounds
import fmsenv
from fmscli.app import app
from fmsenv import show
from fmsenv.generator import ShopGenerator

HERE = Path(__file__).resolve().parent
WORK = HERE  # a test points it at a copy
MODULES = ("fmsenv", "fmsenv.show", "fmsenv.generator", "agents", "agents.training", "bounds")
IN_TURN = ["G1", "G2", "G3", "G4", "G5"] * 2


def run(*words):
    if words[0] == "fmscli":  # in this process, which spares a start of Python each time
        with contextlib.chdir(WORK):
            done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.stdout
    done = subprocess.run(
        [sys.executable, "-m", *words], capture_output=True, text=True, cwd=WORK, check=True
    )
    return done.stdout


def signatures(module):
    found = {}
    for name in module.__all__:
        thing = getattr(module, name)
        plain = callable(thing) and not (
            inspect.isclass(thing) and issubclass(thing, BaseException)
        )
        parameters = inspect.signature(thing).parameters.values() if plain else ()
        found[name] = {
            p.name: i if p.kind is p.POSITIONAL_OR_KEYWORD else "keyword"
            for i, p in enumerate(parameters)
            if p.kind is not p.VAR_KEYWORD
        }
    return found


def episode(**options):
    env, digest = gym.make("FMS-AGV-v0", **options), hashlib.sha256()
    observation, info = env.reset(seed=3)
    rewards, ended = [], False
    while not ended:
        digest.update(np.round(observation, 4).tobytes())
        allowed = np.flatnonzero(info["action_mask"])
        observation, reward, ended, _, info = env.step(allowed[3 * len(rewards) % len(allowed)])
        rewards.append(reward)
    return {
        "shape": list(observation.shape),
        "observations": digest.hexdigest()[:16],
        "rewards": rewards,
        "info": dict.fromkeys(info),
    }


def resumed(file, *words):
    before = (WORK / file).read_text().splitlines()
    run("fmscli", *words, "--out", file, "--workers", "1")
    after = (WORK / file).read_text()
    return all(row.rsplit(",", 1)[1] in after for row in before[1:]) and len(
        after.splitlines()
    ) == len(before)


def exported():
    show.write_export(fmsenv.simulate("EX11", IN_TURN), WORK / "plan.json")
    return json.loads((WORK / "plan.json").read_text())


def flags(*command):
    return dict.fromkeys(re.findall(r"--[a-z][a-z-]+", run(*command, "--help")))


CHECKS = {
    **{f"names in {m}": lambda m=m: signatures(importlib.import_module(m)) for m in MODULES},
    **{
        f"flags of {c}": lambda c=c: flags("fmscli", c)
        for c in ("solve", "simulate", "bounds", "paper", "evaluate", "sweep", "convert")
    },
    "flags of the policy's trainer": lambda: flags("agents.policy.train"),
    **{
        f"instance {f}": lambda f=f: fmsenv.load(WORK / f).to_dict()
        for f in ("gearbox.json", "gearbox.toml", "gearbox.xlsx", "gearbox")
    },
    "a route is pairs": lambda: [list(step) for step in fmsenv.load("EX11").jobs[0].route],
    "a trip and an operation unpack": lambda: [
        list(fmsenv.simulate("EX11", IN_TURN).trips[5]),
        list(fmsenv.simulate("EX11", IN_TURN).operations[5]),
    ],
    "generated shops": lambda: [ShopGenerator(split)(5).to_dict() for split in ("train", "test")],
    "flat episode": episode,
    "flat episode, two vehicles": lambda: episode(
        instance="EX72", vehicles=2, rule="MOQS", max_jobs=6
    ),
    "rows episode": lambda: episode(instance="EX52", observation="rows", max_types=7),
    "drawn episode": lambda: episode(instance=ShopGenerator(), max_types=8),
    "bounds": lambda: (
        {
            k: v
            for k, v in bounds.lower_bounds(fmsenv.load("EX11"), ["G1", "G2"]).items()
            if k.startswith("lb")
        }
        | {"names": dict.fromkeys(bounds.BOUNDS)}
    ),
    "agents": lambda: {
        a: agents.solve("EX11", a, time_limit=2).status in ("optimal", "feasible")
        for a in [
            "bnb",
            "paper-bnb",
            "random",
            "cyclic",
            "greedy",
            "neh",
            "ig",
            "beam",
            "policy",
            "policy-beam",
        ]
    },
    "action values": lambda: (
        env := gym.make("FMS-AGV-v0"),
        env.reset(),
        list(map(float, agents.action_values(env))),
    )[2],
    "solve --json": lambda: {
        k: v if k in ("version", "status", "makespan", "lower_bound", "gap") else None
        for k, v in json.loads(run("fmscli", "solve", "--json")).items()
    },
    "simulate --json": lambda: json.loads(
        run("fmscli", "simulate", "EX11", "--sequence", ",".join(IN_TURN), "--json")
    ),
    "export": exported,
    "a trained policy": lambda: agents.solve("EX11", str(WORK / "run")).sequence,
    "weights for the general policy": lambda: (
        agents.solve("EX52", "policy", weights=WORK / "general.safetensors").sequence
    ),
    "a sweep resumes": lambda: resumed(
        "sweep.csv", "sweep", "EX11", "--max-jobs", "2,3", "--rule", "FIFO,STT"
    ),
    "an evaluation resumes": lambda: resumed(
        "scores.csv", "evaluate", "EX11", "EX12", "--agents", "bnb,neh,random", "--seeds", "2"
    ),
}


def holds(then, now):
    """None stands for any value."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(
            key in now and holds(value, now[key]) for key, value in then.items()
        )
    if isinstance(then, list):
        return isinstance(now, list) and len(then) == len(now) and all(map(holds, then, now))
    return then is None or then == now
