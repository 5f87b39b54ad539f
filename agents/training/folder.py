"""A run's folder, and the settings that tie it to one run."""

import contextlib
import hashlib
import json
import platform
import re
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

import filelock

from fmsenv.errors import InstanceError
from fmsenv.files import whole_file
from fmsenv.shop.instance import Instance

Settings = dict[str, Any]

SETTINGS_VERSION = 1
_UNDER_A_RULE = {"trips": "rule", "no_return": False}  # which such a run leaves out
_LOCK = ".lock"
_PACKAGES = "fmsenv", "gymnasium", "numpy", "numba", "torch", "stable-baselines3", "sb3-contrib"


def default_folder(settings: Settings) -> Path:
    """The same settings get the same folder, and so resume. Other settings get another."""
    digest = hashlib.sha256(json.dumps(settings, sort_keys=True).encode()).hexdigest()
    name = re.sub(r"[^A-Za-z0-9_-]+", "_", settings["instance"].get("name", "shop"))[:40]
    return Path("runs") / f"{name}-{settings['algo']}-{digest[:6]}"


@contextlib.contextmanager
def claimed(folder: Path, settings: Settings, instance: Instance) -> Iterator[None]:
    """Holds a folder that is new, empty or this run's own, with the settings written in it."""
    lock = filelock.FileLock(folder / _LOCK, timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _refuse_other_contents(folder, settings)
        lock.acquire()
    except filelock.Timeout:
        raise InstanceError(f"{folder}: another run is training here. Wait for its end.") from None
    except OSError as error:
        raise InstanceError(
            f"{folder}: cannot be a run's folder: {error.strerror}. Choose another."
        ) from None
    try:
        about = {"version": SETTINGS_VERSION, "versions": _versions()}
        _write_once(folder / "settings.json", about | settings)
        _write_once(folder / "instance.json", instance.to_dict())
        yield
    finally:
        lock.release()


def _refuse_other_contents(folder: Path, settings: Settings) -> None:
    if all(path.name.startswith(".") for path in folder.iterdir()):
        return
    try:
        stored = json.loads((folder / "settings.json").read_bytes())
        differing = [key for key in settings if (_UNDER_A_RULE | stored)[key] != settings[key]]
    except (FileNotFoundError, LookupError, TypeError, ValueError, RecursionError):
        raise InstanceError(
            f"{folder}: has files, but no settings.json of a run. Choose a new or empty folder."
        ) from None
    if differing:
        raise InstanceError(
            f"{folder}: holds a run that differs in {', '.join(differing)}. "
            "Resume it with the values in its settings.json, or choose another folder."
        )


def _write_once(path: Path, data: dict[str, Any]) -> None:
    if not path.exists():
        lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
        with whole_file(path) as draft:
            draft.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "platform": platform.platform()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):  # a clone that is not installed
            versions[package] = metadata.version(package)
    return versions
