"""Annealing on a list of trips that is played with the buffers. It takes any shop."""
