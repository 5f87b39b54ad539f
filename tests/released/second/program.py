"""A user's program for release 0.2.0, beside the files that the release wrote.

It builds on the program for 0.1.0, and works in that one's folder `WORK`.
"""

import importlib
import json
from pathlib import Path

import agents
import fmsenv
from fmsenv import show
from tests.released import program as first

HERE = Path(__file__).resolve().parent
CHANCE = {"variability": 0.3, "mtbf": 400, "mttr": 30}


def week():
    return first.WORK / "week.json"


def lots(shop):
    return [job.name for job in shop.jobs for _ in range(job.count)]


def exported():
    show.write_export(
        fmsenv.simulate(shop := fmsenv.load(week()), lots(shop)), first.WORK / "plan.json"
    )
    return {
        key: value[::40] if isinstance(value, list) else value
        for key, value in json.loads((first.WORK / "plan.json").read_text()).items()
        if key != "verdict"
    }


def answer(*words, keep=("version", "status", "makespan", "cost", "lower_bound")):
    return {
        k: v if k in keep else None
        for k, v in json.loads(first.run("fmscli", *words, "--json")).items()
    }


CHECKS = {
    **{
        f"names in {m}": lambda m=m: first.signatures(importlib.import_module(m))
        for m in first.MODULES
    },
    **{
        f"flags of {c}": lambda c=c: first.flags("fmscli", c)
        for c in ("solve", "simulate", "bounds", "paper", "evaluate", "sweep", "check", "convert")
    },
    **{
        f"instance {f}": lambda f=f: fmsenv.load(first.WORK / f).to_dict()
        for f in ("week.json", "week.toml", "week.xlsx", "week")
    },
    **{
        f"{o} episode with dates": lambda o=o: first.episode(instance=week(), observation=o)
        for o in ("flat", "rows", "lookahead")
    },
    "episode with chance": lambda: first.episode(instance=fmsenv.load("EX11").replace(**CHANCE)),
    "a scenario": lambda: (
        fmsenv.simulate(fmsenv.load("EX11").replace(**CHANCE), first.IN_TURN, scenario=7).makespan
    ),
    "export with dates": exported,
    "free trips": lambda: [
        answer("solve", "BU11", "--trips", "free", *more) for more in ([], ["--no-return"])
    ],
    "two steps on one machine": lambda: answer(
        "solve", "twice.txt", "--trips", "free", "--no-return"
    ),
    "best rule and cap": lambda: answer(
        "solve", "EX11", "--rule", "best", "--max-jobs", "best", "--copies", "1"
    ),
    "check --json": lambda: answer("check", "week", keep=()),
    "agents": lambda: {
        a: agents.solve(fmsenv.load("EX11").replace(**CHANCE), a, time_limit=2).status
        in ("optimal", "feasible")
        for a in ("robust", "replan")
    },
    "a policy trained on dates": lambda: (
        agents.solve(week(), str(first.WORK / "week-run")).sequence
    ),
    "weights for the general policy": lambda: (
        agents.solve("EX52", "policy", weights=first.WORK / "general-0.2.safetensors").sequence
    ),
    "a sweep under chance resumes": lambda: first.resumed(
        "chance-sweep.csv", "sweep", "EX11", "--variability", "0.1,0.3", "--max-jobs", "2,3"
    ),
    "an evaluation of free trips resumes": lambda: first.resumed(
        "free-scores.csv", "evaluate", "BU11", "BU12", "--trips", "free", "--agents", "bnb"
    ),
}
