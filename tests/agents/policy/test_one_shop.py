import subprocess
import sys

import gymnasium as gym
import numpy as np
import pytest

import agents
import fmsenv
from agents.policy import network, policy_file
from fmsenv import InstanceError

# On EX11 the first five values say which types have jobs left. These weights ignore them all.
NETWORK = {"0.weights": np.zeros((5, 246)), "0.biases": np.array([1, 2, 5, 3, 4])}


def saved(folder, arrays=NETWORK, kind="mlp", masked=True):
    policy_file.write(folder / "policy.safetensors", kind, {"masked": masked}, arrays)
    return folder


@pytest.mark.parametrize(("masked", "order"), [(True, "35421"), (False, "34512")])
def test_it_takes_the_best_score_or_else_the_next_type(tmp_path, masked, order):
    expected = [f"G{number}" for number in order for _ in range(2)]
    path = saved(tmp_path, masked=masked) / "policy.safetensors"
    result = agents.solve("EX11", path)
    assert (result.sequence, result.status) == (expected, "feasible")
    assert result.makespan == fmsenv.simulate("EX11", expected).makespan


def test_it_acts_from_any_point(tmp_path):
    agent, env = agents.make(saved(tmp_path)), gym.make("FMS-AGV-v0", strict=True)
    env.reset()
    env.step(4)
    while not env.step(agent.act(env))[2]:
        pass
    assert env.prefix == (4, 2, 2, 4, 3, 3, 1, 1, 0, 0)


def test_it_plays_without_torch(tmp_path):
    code = (
        "import sys, agents; agents.solve('EX11', sys.argv[1]); assert 'torch' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, saved(tmp_path)], check=True)


def test_an_instance_that_does_not_fit_is_refused(tmp_path):
    with pytest.raises(InstanceError, match=r'does not fit "EX21". It has 5 actions .* needs 6'):
        agents.solve("EX21", saved(tmp_path))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arrays": {}}, "missing"),
        ({"arrays": {"0.weights": np.zeros((5, 246))}}, "missing"),
        ({"masked": "yes"}, "missing"),
        ({"arrays": NETWORK | {"0.biases": np.zeros(4)}}, "do not fit each other"),
        ({"arrays": NETWORK | {"1.weights": np.eye(4), "1.biases": np.zeros(4)}}, "do not fit"),
        ({"kind": "checkpoint"}, 'holds "checkpoint"'),
    ],
)
def test_a_damaged_network_is_refused(tmp_path, changes, message):
    with pytest.raises(InstanceError, match=message):
        agents.make(saved(tmp_path, **changes))


def test_a_zip_needs_trust_and_is_never_a_fallback(tmp_path):
    (tmp_path / "model.zip").write_bytes(b"not a model")
    with pytest.raises(InstanceError, match=r"has no policy\.safetensors"):
        agents.make(tmp_path)
    with pytest.raises(
        InstanceError, match=r"runs code from the file.*--trust-pickle.*trust_pickle=True"
    ):
        agents.make(tmp_path / "model.zip")
    pytest.importorskip("agents.training")
    with pytest.raises(InstanceError, match="not a Stable-Baselines3 model"):
        agents.make(tmp_path / "model.zip", trust_pickle=True)


def test_a_file_of_shared_weights_plays_any_shop(tmp_path):
    rng = np.random.default_rng(0)
    arrays = {name: rng.normal(0, 0.1, shape) for name, shape in network.shapes(8, 210).items()}
    path = tmp_path / "rows.safetensors"
    policy_file.write(path, "rows", {"width": 8}, arrays)
    for name in ("EX11", "EX21"):
        expected = agents.solve(name, "policy", weights=path).sequence
        assert agents.solve(name, path).sequence == expected != []
