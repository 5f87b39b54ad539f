"""The tools that compile the project's code with numba and cache it. They know nothing of shops."""
