"""The proof by cycles, whose time does not depend on the number of jobs."""
