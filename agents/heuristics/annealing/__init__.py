"""Simulated annealing under a rule: on the sequence itself, and on an order of whole lots."""
