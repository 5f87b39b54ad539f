"""Trains the shipped policy for free trips, on labels from its own roll-outs."""
