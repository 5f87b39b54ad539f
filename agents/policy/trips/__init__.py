"""Policies that choose every trip: the shipped one, a trained one, and the usual rules."""
