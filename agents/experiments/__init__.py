"""Many cases at once: `agents.evaluate`, `agents.sweep` and the runner that they share."""

__all__: list[str] = []
