"""The largest instance that is accepted."""

MAX_JOBS = 100_000
MAX_TYPES = 1_000
MAX_MACHINES = 100
MAX_VEHICLES = 32
MAX_ROUTE_STEPS = 1_000
MAX_OPERATIONS = 10_000_000  # over all jobs; a recorded schedule holds every one
MAX_NAME_LENGTH = 200
MAX_TIME = 10**9
MAX_TOTAL_TIME = 10**12  # up to here a float still tells thousandths apart
