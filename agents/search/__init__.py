"""The parts of the branch and bound."""
