"""The dispatching rules."""

# What the generator draws from, the suite "small" holds, and the observation "rows" has columns
# for. Stored results and policies depend on these four, so a new rule does not go here.
PAPER_RULES = ("FIFO", "STT", "SPT", "MOQS")
RULES = (*PAPER_RULES,)  # all that a shop may have. Compiled code knows each by its place
