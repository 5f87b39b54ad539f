"""Closed-form bounds for any fleet, which count handling and the jobs inside."""
