import random
import statistics
import threading
import time

import numpy as np
import pytest

import agents
import fmsenv
from fmsenv import InstanceError, InstanceWarning
from tests.support.enumeration import best_completion
from tests.support.long_runs import first_left, read_rows, ring, write_policy
from tests.support.reference import distinct60, optima

IN_BLOCKS = [name for name in ("G1", "G2", "G3", "G4", "G5") for _ in range(2)]


def evaluate(*arguments, **options):
    return agents.evaluate(*arguments, **{"workers": 1, "seeds": 1} | options)


def test_scores_agree_with_the_reference_optima():
    names = ["EX11", "EX42", "EX53"]
    evaluation = evaluate(["bnb", "random"], names, seeds=3)
    best = [optima()[name, 2, 4, "FIFO"] for name in names]
    found = [[agents.solve(n, "random", seed=seed).makespan for n in names] for seed in range(3)]
    excess = np.array(found) / best - 1
    score = evaluation.scores["random"]
    assert score.runs == 9
    assert score.mean_excess == pytest.approx(excess.mean())
    assert score.worst_excess == pytest.approx(excess.max())
    error = statistics.stdev(excess.mean(axis=1)) / 3**0.5
    assert score.mean_excess_ci == pytest.approx(4.3027 * error, rel=1e-4)
    proof = evaluation.scores["bnb"]
    assert (proof.runs, proof.mean_excess, proof.optimal_share) == (3, 0, 1)
    assert "proven optimum on 3 of 3" in str(evaluation)


def test_without_a_proof_it_scores_against_the_bound_and_says_so():
    evaluation = evaluate("cyclic", distinct60(), time_limit=0.1)
    proof, run = evaluation.rows
    assert run["scored_against"] == "lower_bound" and run["reference"] == proof["lower_bound"]
    assert run["excess"] == pytest.approx(run["makespan"] / proof["lower_bound"] - 1)
    assert evaluation.scores["cyclic"].optimal_share == 0
    assert "over the lower bound" in str(evaluation)


def test_every_form_of_agent_plays(tmp_path):
    class Own:
        def act(self, env):
            return env.action_masks().argmax()

    lock = threading.Lock()
    forms = {
        "function": first_left,
        "environment": lambda env, rank=0: np.flatnonzero(env.action_masks())[rank],
        "optional mask": lambda observation, mask=None: mask.argmax(),
        "does not pickle": lambda observation, mask: lock and mask.argmax(),
        "object": Own(),
        "folder": write_policy(tmp_path / "run"),
        "made": agents.make(tmp_path / "run"),
    }
    rows = evaluate(forms, workers=2).rows[1:]
    expected = fmsenv.simulate(fmsenv.load(), IN_BLOCKS).makespan
    assert {row["agent"]: row["makespan"] for row in rows} == dict.fromkeys(forms, expected)
    assert all(row["sequence"] == IN_BLOCKS and row["reference"] == 496 for row in rows)


def test_functions_stay_in_the_process_and_keep_their_names_apart():
    calls = []
    both = [lambda env: calls.append(0) or 0, lambda env: calls.append(1) or 1]
    assert list(agents.evaluate(both, seeds=1).scores) == ["<lambda>", "<lambda> (2)"]
    assert calls == [0] * 10 + [1] * 10


def test_an_agent_named_bnb_is_not_taken_for_the_proof():
    rows = evaluate({"bnb": first_left}).rows
    assert [(row["agent"], row["reference"]) for row in rows] == [("bnb", 496), ("bnb (2)", 496)]


def test_seeds_govern_the_global_generators_and_leave_them_as_they_were():
    def draw(observation, mask):
        return (np.random.randint(5) + random.randrange(5)) % 5

    before = random.getstate(), np.random.get_state()[1].tolist()
    first, second = ([r["sequence"] for r in evaluate(draw, seeds=[4, 9]).rows] for _ in range(2))
    assert first == second and first[1] != first[2]
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


def test_deadlocks_are_counted_and_the_mean_is_marked():
    assert best_completion(ring()) < np.inf == fmsenv.makespans(ring(), [[0, 0, 0, 1, 1, 1]])[0]
    evaluation = evaluate(first_left, [ring(), ring(max_jobs=1)])
    score = evaluation.scores["first_left"]
    assert (score.runs, score.deadlocks, score.mean_excess, score.optimal_share) == (2, 1, 0, 0.5)
    assert "0.00%*" in str(evaluation) and "no makespan in 1 of 2 runs" in str(evaluation)


def test_a_shop_that_always_deadlocks_is_not_scored(tmp_path):
    stuck = ring(jobs=[{"name": "A", "count": 4, "route": [[1, 9], [1, 9]]}])
    assert best_completion(stuck) == np.inf
    for _ in range(2):  # the second time from the file
        evaluation = evaluate("neh", stuck, out=tmp_path / "a.csv", plot=tmp_path / "a.svg")
        score = evaluation.scores["neh"]
        assert (score.deadlocks, score.mean_excess, score.optimal_share) == (1, None, None)
        assert "Every sequence deadlocks on 1 of 1" in str(evaluation)


def test_a_slow_function_runs_out_of_time():
    score = evaluate({"slow": lambda env: time.sleep(0.05) or 0}, time_limit=0.1).scores["slow"]
    assert (score.timeouts, score.deadlocks, score.mean_excess) == (1, 0, None)


def test_a_failed_case_is_recorded_and_tried_again(tmp_path):
    out, broken = tmp_path / "scores.csv", tmp_path / "broken"
    broken.touch()

    def fragile(env):
        return 1 // 0 if env.instance.name == "EX11" and broken.exists() else 0

    with pytest.warns(InstanceWarning, match=r"ZeroDivisionError.*test_evaluation.py, line"):
        assert evaluate(fragile, ["EX11", "EX12"], out=out).scores["fragile"].failed == 1
    assert [row["status"] for row in read_rows(out)] == ["optimal", "failed", "optimal", "feasible"]
    broken.unlink()
    evaluate(fragile, ["EX11", "EX12"], out=out)
    assert [row["status"] for row in read_rows(out)] == ["optimal", "feasible"] * 2


def test_a_retrained_policy_is_not_mixed_with_the_old_one(tmp_path):
    out, run = tmp_path / "scores.csv", write_policy(tmp_path / "run")
    assert evaluate(run, out=out).rows == evaluate(run, out=out).rows
    write_policy(run, scores=(1, 2, 3, 4, 5))
    with pytest.raises(InstanceError, match="another run"):
        evaluate(run, out=out)
    assert evaluate(run, out=out, overwrite=True).rows[1]["sequence"] == IN_BLOCKS[::-1]


@pytest.mark.parametrize("agent", [3, None, [], dict, lambda: 0, lambda a, b, c: 0, "nhe"])
def test_what_cannot_play_is_refused(agent):
    with pytest.raises(InstanceError, match=r"^agents?:"):
        evaluate(agent)
