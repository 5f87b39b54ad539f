"""The plumbing of compiled code: decorators, the cache and records. It knows nothing of shops."""
