"""Agents that prove: the branch and bound with its stages, the paper's method, action values."""
