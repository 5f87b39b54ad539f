"""A digest of what an agent is, which a results file is tied to.

A pickle will not do: it holds addresses, line numbers, the order of sets and the state of the
global generators, so it differs from run to run, and it only names the code in other files.
"""

import contextlib
import copyreg
import dis
import hashlib
import inspect
import io
import os
import secrets
import sys
import sysconfig
import threading
import types
import warnings
from collections.abc import Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from agents.experiments.running.players import files_of, is_name
from agents.experiments.running.seeding import global_generators
from agents.experiments.running.settings import content_of
from agents.policy.network import SHIPPED
from agents.policy.sb3 import deciding_parts, is_sb3_model
from agents.policy.trips.network import SHIPPED as SHIPPED_FOR_TRIPS
from fmsenv.errors import InstanceWarning
from fmsenv.shop.instance import Instance
from fmsenv.show.text.wording import counted

_OURS = "fmsenv", "bounds", "agents"
_WITHOUT_CONTENT = io.IOBase, type(threading.Lock()), type(threading.RLock())
_METHODS = staticmethod, classmethod, property, cached_property


def identities_of(agent: Any, chooses_trips: bool = False) -> tuple[str, str]:
    """The digest, and the one that release 0.1.0 put in its results files.

    It changes when the agent does. What cannot be examined is taken to be new each time.
    """
    former = _former_identity(agent)
    if plays_shipped_weights(agent):
        weights = SHIPPED_FOR_TRIPS if chooses_trips else SHIPPED
        return _hash(agent.encode(), weights.read_bytes()).hex(), former
    if not (isinstance(agent, str | os.PathLike) or is_sb3_model(agent)):
        with contextlib.suppress(Exception):  # a user's object can raise anything
            source = b"" if _is_users(_module_of(agent)) else _installed_source(agent)
            return _hash(_Digests().of(agent), source).hex(), former
    return former, former


def plays_shipped_weights(agent: Any) -> bool:
    return isinstance(agent, str) and agent in ("policy", "policy-beam")


def warn_of_former_weights(agent: Any, rows: int) -> None:
    """`rows` of the agent came from a file that knew it by its former identity."""
    if rows and plays_shipped_weights(agent):
        message = (
            f"agent {agent}: the results file has {counted(rows, 'row')} from the weights of "
            "release 0.1.0, which are kept. --overwrite (overwrite=True) scores the present ones."
        )
        warnings.warn(message, InstanceWarning, stacklevel=3)


def _former_identity(agent: Any) -> str:
    if is_name(agent):
        return agent
    if files := files_of(agent):
        parts = [path.read_bytes() for path in files]
    elif is_sb3_model(agent):
        parts = deciding_parts(agent)
    else:
        try:
            parts = [cloudpickle.dumps(agent), _source(agent)]
        except Exception:
            parts = [secrets.token_bytes()]
    return _hash(*parts).hex()


class _Digests:
    """Follows the user's code and data, and stops at the name of anything installed."""

    def __init__(self) -> None:
        # By id. Each value is kept, so that its id is not used again.
        self._known = {id(g): (g, name.encode()) for name, g in global_generators().items()}

    def of(self, value: Any) -> bytes:
        if value is None or value is ... or type(value) in (bool, int, float, complex, str):
            return _hash(ascii(value).encode())
        if type(value) is bytes:
            return _hash(b"bytes", value)
        if id(value) not in self._known:
            self._known[id(value)] = value, b"cycle %d" % len(self._known)
            parts = map(self.of, (type(value).__name__, *self._parts(value)))
            self._known[id(value)] = value, _hash(*parts)
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> Any:
        if type(value) in (list, tuple):
            return value
        if type(value) in (dict, types.MappingProxyType):
            return value.items()
        if isinstance(value, set | frozenset):
            return sorted(map(self.of, value))
        if isinstance(value, types.CodeType | types.FunctionType | types.ModuleType | type):
            return _parts_of_code(value)
        if isinstance(value, _METHODS):
            return [getattr(value, name, None) for name in ("__func__", "fget", "fset", "func")]
        if isinstance(value, types.MethodType):
            return value.__func__, value.__self__
        if not _is_users(type(value).__module__) and "__wrapped__" in getattr(
            value, "__dict__", ()
        ):
            return [value.__wrapped__]  # a cache or a compiler around a function
        return _parts_of_data(value)


def _parts_of_data(value: Any) -> Any:
    if isinstance(value, _WITHOUT_CONTENT):
        return ()
    if isinstance(value, Instance):
        return [content_of(value)]
    if isinstance(value, np.random.Generator) and _is_unseeded(value):
        return ()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return str(value.dtype), value.shape, value.tobytes()
    if (torch := sys.modules.get("torch")) and isinstance(value, torch.Tensor):
        plain = value.detach().cpu()
        return [(plain.float() if plain.dtype == torch.bfloat16 else plain).numpy()]
    if is_sb3_model(value):
        return deciding_parts(value)
    reduce = copyreg.dispatch_table.get(type(value))
    reduced = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        return getattr(value, "__module__", None), reduced
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


def _is_unseeded(generator: np.random.Generator) -> bool:
    """The system gives 128 bits, and people give small numbers."""
    entropy = getattr(generator.bit_generator.seed_seq, "entropy", None)
    return isinstance(entropy, int) and entropy >= 2**64


def _parts_of_code(value: Any) -> Any:
    """Without file names and line numbers, so that an edit elsewhere in a script is no change."""
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_argcount
    if isinstance(value, types.ModuleType):
        return [value.__name__]
    if not _is_users(value.__module__):
        made_to_order = isinstance(value, types.FunctionType) and "<locals>" in value.__qualname__
        return value.__module__, value.__qualname__, _cells(value) if made_to_order else None
    if isinstance(value, type):
        return value.__name__, value.__bases__, sorted(filter(_is_member, vars(value).items()))
    defaults = value.__defaults__, value.__kwdefaults__
    return value.__code__, defaults, _cells(value), vars(value), _globals_used(value)


def _is_member(item: tuple[str, Any]) -> bool:
    """Leaves out what Python itself keeps in a class."""
    name, value = item
    if name.startswith("__") and name.endswith("__"):
        return isinstance(value, (types.FunctionType, *_METHODS))
    return name != "_abc_impl" and not inspect.ismemberdescriptor(value)


def _cells(function: types.FunctionType) -> list[Any]:
    contents = []
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # not yet assigned
            contents.append(cell.cell_contents)
    return contents


def _globals_used(function: types.FunctionType) -> list[Any]:
    """With what it names in the user's other modules, as in `helpers.score`."""
    steps = [step for code in _nested(function.__code__) for step in dis.get_instructions(code)]
    names = sorted({step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
    used = [(name, function.__globals__[name]) for name in names if name in function.__globals__]
    attributes = sorted({name for code in _nested(function.__code__) for name in code.co_names})
    seen = set()
    for _, value in used:  # which grows
        if isinstance(value, types.ModuleType) and value not in seen and _is_users(value.__name__):
            seen.add(value)
            used += [(name, vars(value)[name]) for name in attributes if name in vars(value)]
    return used


def _nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _nested(constant)


def _module_of(agent: Any) -> str | None:
    return (agent if inspect.isroutine(agent) else type(agent)).__module__


@cache
def _is_users(module: str | None) -> bool:
    package = (module or "").partition(".")[0]
    if package in _OURS or package in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    if file is None or module == "__main__":
        return True
    installed = {"site-packages", "dist-packages", Path(sysconfig.get_path("purelib")).name}
    return installed.isdisjoint(Path(file).parts)


def _installed_source(agent: Any) -> bytes:
    """Our own agents count by name and options, as they do when they are named."""
    return b"" if (_module_of(agent) or "").partition(".")[0] in _OURS else _source(agent)


def _source(agent: Any) -> bytes:
    try:
        return inspect.getsource(agent if inspect.isroutine(agent) else type(agent)).encode()
    except (OSError, TypeError):
        return b""


def _hash(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()
