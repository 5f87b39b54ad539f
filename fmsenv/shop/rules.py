"""The dispatching rules. Compiled code knows each by its place here."""

RULES = ("FIFO", "STT", "SPT", "MOQS")
