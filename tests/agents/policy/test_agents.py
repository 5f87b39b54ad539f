import math
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from agents.policy import network, policy_file
from fmsenv import Instance, InstanceError
from fmsenv.generator import ShopGenerator
from fmsenv.kernel.model import model_of
from fmsenv.suites import suite
from tests.support.enumeration import best_completion
from tests.support.reference import optima, plants, wider_plants
from tests.support.shops import awkward_shop, shuffled, wider_shop

RELEASED = Path(__file__).parents[2] / "released" / "general.safetensors"
both = pytest.mark.parametrize("name", ["policy", "policy-beam"])


def mean_excess(name, cases):
    known = optima()
    return fmean(
        agents.solve(case, name).makespan / known[case.name, 2, case.max_jobs, case.rule] - 1
        for case in cases
    )


def test_policy_is_near_the_optimum_on_the_small_suite():
    assert mean_excess("policy", suite("small")) < min(0.045, mean_excess("neh", suite("small")))


def test_policy_carries_over_to_plants():
    released = [plants()[shop.name]["released"]["neh"] for shop in suite("plants")]
    found = [agents.solve(shop, "policy").makespan for shop in suite("plants")]
    assert np.less(found, released).sum() >= 10


def test_policy_beats_whole_lots_by_due_date_on_wider_plants():
    for shop in suite("wider-plants"):
        lots = wider_plants()[shop.name]["lots_by_due_date"]["cost"]
        assert agents.solve(shop, "policy").cost < lots


def test_policy_beam_beats_the_plain_beam_on_a_sample_of_the_small_suite():
    cases = suite("small")[::23]
    assert mean_excess("policy-beam", cases) < min(0.015, mean_excess("beam", cases))


@pytest.mark.parametrize("seed", range(3))
def test_against_enumeration_in_awkward_shops(seed):
    for number in range(50 * seed, 50 * seed + 50):
        shop = awkward_shop(number)
        prefix = shuffled(shop, number)[: number % 3]
        best = best_completion(shop, prefix)
        greedy = agents.solve(shop, "policy", prefix)
        wide = agents.solve(shop, "policy-beam", prefix, width=1000)
        if best == math.inf:
            assert greedy.makespan is None and wide.makespan is None
        else:
            assert greedy.makespan == fmsenv.simulate(shop, greedy.sequence).makespan
            assert greedy.lower_bound <= best == wide.makespan <= greedy.makespan


def test_the_beam_merges_equal_nodes():
    shop = fmsenv.load("EX11", max_jobs=2)  # 113,400 sequences
    result = agents.solve(shop, "policy-beam", width=10**6)
    assert result.makespan == optima()["EX11", 2, 2, "FIFO"]
    assert result.nodes < 20_000


def test_policy_makes_one_forward_pass_a_step(monkeypatch):
    sizes, forward = [], network.Network.__call__
    monkeypatch.setattr(
        network.Network, "__call__", lambda *given: sizes.append(list(given[2])) or forward(*given)
    )
    shop = ShopGenerator("test", types=5, copies=2, features=["setups", "due_dates"])(0)
    assert agents.solve(shop, "policy").nodes == 1
    assert sizes[0] == [5] and len(sizes) < 10 and all(len(size) == 1 for size in sizes)


@both
def test_acting_step_by_step_gives_the_solved_makespan(name):
    env, agent, info = gym.make("FMS-AGV-v0", instance="EX81"), agents.make(name), {}
    env.reset()
    while "makespan" not in info:
        *_, info = env.step(agent.act(env))
    assert info["makespan"] == agents.solve("EX81", name).makespan


@both
@pytest.mark.parametrize("types", [1, 5, 1000])
def test_the_largest_order_book_gets_a_sequence_at_the_time_limit(name, types):
    shop = ShopGenerator("test", types=types, copies=100_000 // types, max_jobs=2)(0)
    result = agents.solve(shop, name, time_limit=0.2)
    assert len(result.sequence) == 100_000 and result.makespan >= result.lower_bound


@both
def test_a_shop_in_which_nothing_takes_time(name):
    jobs = [{"name": f"G{steps}", "route": [[1, 0]] * steps, "count": 2} for steps in (1, 2)]
    result = agents.solve(Instance([[0, 0], [0, 0]], jobs), name)
    assert (result.status, result.makespan) == ("optimal", 0)


def test_the_agents_do_not_import_torch():
    code = "import agents, sys; agents.solve('EX11', 'policy-beam'); exit('torch' in sys.modules)"
    root = network.SHIPPED.parents[2]
    assert subprocess.run([sys.executable, "-c", code], cwd=root).returncode == 0


def test_the_shipped_weights_are_small_and_from_the_default_run():
    from agents.pretraining.command import ROUNDS

    header, _ = policy_file.read(network.SHIPPED)
    assert (header["rounds"], header["seed"]) == (ROUNDS, 0)
    assert network.SHIPPED.stat().st_size < 2_000_000


def test_bad_options_are_named(tmp_path):
    _, arrays = policy_file.read(network.SHIPPED)
    policy_file.write(tmp_path / "kind", "mlp", {}, arrays)
    policy_file.write(tmp_path / "shape", "lookahead", {}, arrays | {"last.bias": np.zeros(9)})
    policy_file.write(tmp_path / "columns", "rows", {}, arrays)
    for options, message in [
        ({"width": 0}, "width: expected a whole number"),
        ({"weights": 3}, "weights: expected the path of a file"),
        ({"weights": tmp_path / "none"}, "there is no such file"),
        ({"weights": tmp_path / "kind"}, "not a network that scores"),
        ({"weights": tmp_path / "shape"}, "not a network that scores"),
        ({"weights": tmp_path / "columns"}, "not a network that scores"),
    ]:
        with pytest.raises(InstanceError, match=message):
            agents.make("policy-beam", **options)


@pytest.mark.filterwarnings("ignore:agent policy")
@pytest.mark.parametrize("weights", [None, RELEASED])
def test_the_cost_decides_in_wider_shops(weights):
    for seed in range(60):
        shop = wider_shop(seed)
        prefix = shuffled(shop, seed)[: seed % 2]
        best = best_completion(shop, prefix)
        if best < math.inf:
            greedy = agents.solve(shop, "policy", prefix, weights=weights).sequence
            wide = agents.solve(shop, "policy-beam", prefix, width=1000, weights=weights).sequence
            assert best == fmsenv.simulate(shop, wide).cost <= fmsenv.simulate(shop, greedy).cost


def cost_of_lots(shop):
    by_date = sorted(shop.jobs, key=lambda job: job.due)
    return fmsenv.simulate(shop, [job.name for job in by_date for _ in range(job.count)]).cost


@pytest.mark.parametrize("copies", [None, 30])
def test_released_weights_say_what_they_lack_and_still_beat_whole_lots(copies):
    shop = fmsenv.load(suite("wider-plants")[0], copies=copies)
    with pytest.warns(fmsenv.InstanceWarning, match="not learned .* set-ups, .* and due dates"):
        assert agents.solve(shop, "policy", weights=RELEASED).cost < cost_of_lots(shop)


def test_with_no_time_the_jobs_of_a_wider_shop_enter_in_lots():
    shop = suite("wider-plants")[0]
    assert agents.solve(shop, "policy", time_limit=0).cost == cost_of_lots(shop)


def played(agent, env, scenario):
    _, info = env.reset(options={"scenario": scenario})
    while "sequence" not in info:
        *_, info = env.step(agent.act(env))
    return info


def test_reacting_beats_the_nominal_optimum_played_blind():
    agent, ratios = agents.make("policy"), []
    for shop in suite("chance")[:20:4]:
        env, best = gym.make("FMS-AGV-v0", instance=shop), agents.solve(shop)
        blind = [fmsenv.simulate(shop, best.sequence, scenario=k).cost for k in range(25)]
        ratios.append(fmean(played(agent, env, k)["cost"] for k in range(25)) / fmean(blind))
    assert agent.reacts and fmean(ratios) < 1


def test_the_beam_and_released_weights_keep_one_order_under_chance():
    env = gym.make("FMS-AGV-v0", instance=suite("chance")[0])
    beam, released = agents.make("policy-beam", width=2), agents.make("policy", weights=RELEASED)
    with pytest.warns(fmsenv.InstanceWarning, match="random times and breakdowns"):
        for agent in (beam, released):
            assert not agent.reacts
            assert len({tuple(played(agent, env, k)["sequence"]) for k in range(3)}) == 1


def test_policy_acts_alike_in_futures_that_agree_up_to_now():
    agent, shop = agents.make("policy"), suite("chance")[0]
    env, model = gym.make("FMS-AGV-v0", instance=shop).unwrapped, model_of(shop, chance=True)
    env.reset(options={"scenario": 0})
    for _ in range(shop.job_count):
        action, state = agent.act(env), env._episode.state(0)
        for future in model.futures(state, range(1, 9)):
            assert (state != future).any()
            state[:] = future
            assert agent.act(env) == action
        env.step(action)
