"""The `fms` command: parsing and printing only. It has no Python interface.

Each subcommand imports what it computes with when it runs, so that `fms --help` is quick.
"""

__all__: list[str] = []
