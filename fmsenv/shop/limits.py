"""The largest instance that is accepted."""

MAX_JOBS = 100_000
MAX_TYPES = 1_000
MAX_MACHINES = 250
MAX_VEHICLES = 32
MAX_ROUTE_STEPS = 1_000
MAX_STEPS = 200_000  # of all routes together
MAX_OPERATIONS = 10_000_000  # over all jobs; a recorded schedule holds every one
MAX_NAME_LENGTH = 200
MAX_LABEL_LENGTH = 32_000  # what a spreadsheet's cell holds
MAX_TIME = 10**9
MAX_TOTAL_TIME = 10**12  # up to here a float still tells thousandths apart

MAX_OPTIONS = 400_000  # of all steps together
MAX_FAMILIES = 10_000  # that have a name
MAX_CHANGEOVERS = 100_000
MAX_OUTAGES = 100_000
MAX_WEIGHT = 10**9
MAX_COST = 10**15  # with whole weights, and down to a thousandth of it with finer ones
MAX_VARIABILITY = 10
MAX_SHIFTS = 10_000
MAX_CLOSED_DAYS = 100_000
MAX_CALENDAR_YEARS = 1_000
MAX_WORKING_SPELLS = 10_000_000  # shifts worked between the calendar's start and any time in use
MAX_REPEATED_OUTAGES = 500_000  # from hours that differ, of all machines together

MAX_FILE_BYTES = 20 * 2**20
MAX_NESTING = 32  # of JSON, TOML and a workbook's XML
MAX_UNPACKED_BYTES = 100 * 2**20  # of a workbook
MAX_ROWS = 2**20  # of a table or a benchmark file
MAX_CELLS = 5_000_000  # of a table, empty ones included
MAX_VALUES = 5_000_000  # of a JSON, TOML or benchmark file
