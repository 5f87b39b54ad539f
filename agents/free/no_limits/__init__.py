"""Fast searches for shops whose buffers and `max_jobs` never bind, such as the published ones."""
