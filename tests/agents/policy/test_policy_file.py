import json

import numpy as np
import pytest
from safetensors.numpy import save_file

from agents.policy import policy_file
from fmsenv import InstanceError

WEIGHTS = np.arange(6, dtype=np.float32).reshape(2, 3)


def test_a_file_reads_back_equal(tmp_path):
    policy_file.write(tmp_path / "p", "toy", {"width": 3}, {"w": WEIGHTS.T.astype(float)})
    header, arrays = policy_file.read(tmp_path / "p")
    assert header == {"version": 1, "kind": "toy", "width": 3}
    assert arrays["w"].tolist() == WEIGHTS.T.tolist()


def test_a_file_that_is_cut_short_anywhere_is_refused(tmp_path):
    path = tmp_path / "p"
    policy_file.write(path, "toy", {}, {"w": WEIGHTS})
    whole = path.read_bytes()
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        with pytest.raises(InstanceError, match="not a usable policy"):
            policy_file.read(path)


@pytest.mark.parametrize(
    ("header", "weights", "message"),
    [
        (None, WEIGHTS, "no fmsenv header"),
        ([], WEIGHTS, "no fmsenv header"),
        ({"version": "1", "kind": "toy"}, WEIGHTS, "no fmsenv header"),
        ({"version": 2, "kind": "toy"}, WEIGHTS, "version 1, not 2. Upgrade"),
        ({"version": 1, "kind": "toy"}, WEIGHTS * np.nan, "not finite"),
        ({"version": 1, "kind": "toy"}, WEIGHTS.astype(int), "float32"),
    ],
)
def test_other_safetensors_files_are_refused(tmp_path, header, weights, message):
    metadata = None if header is None else {"fmsenv": json.dumps(header)}
    save_file({"w": weights}, tmp_path / "p", metadata)
    with pytest.raises(InstanceError, match=message):
        policy_file.read(tmp_path / "p")


def test_a_missing_file_or_a_folder_is_refused(tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(InstanceError, match="cannot be read"):
            policy_file.read(path)
