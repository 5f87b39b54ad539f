"""Bounds from the capacity of machines and vehicles. They hold with free trips and under a rule."""
