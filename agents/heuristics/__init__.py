"""Agents that find a sequence without searching for a proof."""
