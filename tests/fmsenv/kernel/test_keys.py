"""Two states with one key must have the same future, and `unpack` must rebuild that future."""

import numpy as np
import pytest

from fmsenv.compiler.jit import kernel
from fmsenv.compiler.records import view
from fmsenv.kernel.keys import key_format, key_of, unpack
from fmsenv.kernel.layout import NEVER, State, as_shop, as_state
from fmsenv.kernel.model import lateness_of, model_of, now_of
from fmsenv.kernel.play import play_prefix
from tests.support.shops import FEATURES, FLOOR_FEATURES, floor_shop, wider_shop


@kernel
def unpack_into(shop, key, bits, state):
    unpack(as_shop(shop), key, bits, as_state(state))


def rebuilt(model, key, now=0, lateness=0):
    state = model.start.copy()
    view(State, state)["now"], view(State, state)["lateness"] = now, lateness
    unpack_into(model.shop, key, key_format(model), state)
    return state


def times_to_go(model, state, futures):
    makespans = model.makespans(futures, state)
    return np.where(makespans < NEVER, makespans - now_of(state), NEVER).tolist()


@pytest.mark.parametrize(
    "features",
    [
        (),
        *([name] for name in FEATURES),
        None,
        FEATURES,
        *([n] for n in FLOOR_FEATURES),
        FLOOR_FEATURES,
    ],
    ids=str,
)
def test_equal_keys_have_equal_futures(features):
    draw = floor_shop if set(features or ()) & set(FLOOR_FEATURES) else wider_shop
    met_again = 0
    for seed in range(40):
        model, rng = model_of(draw(seed, 10, features)), np.random.default_rng(seed)
        book = np.repeat(np.arange(len(model.counts)), model.counts)
        futures, known = rng.choice(book, (6, min(3, len(book)))), {}
        for _ in range(25):
            state = model.start.copy()
            prefix = rng.permutation(book)[: rng.integers(len(book) - futures.shape[1] + 1)]
            if play_prefix(model.shop, state, prefix) < len(prefix):
                continue
            key, to_go = key_of(model, state), times_to_go(model, state, futures)
            then, expected = known.setdefault(key.tobytes(), (now_of(state), to_go))
            assert to_go == expected == times_to_go(model, rebuilt(model, key), futures), seed
            met_again += then != now_of(state)
            same = rebuilt(model, key, now_of(state), lateness_of(state))
            assert (model.costs(futures, same) == model.costs(futures, state)).all(), seed
            assert (key_of(model, same) == key).all(), seed
    assert met_again > 0, "no key was met at two times"
