"""What the two arrays of the machine lists hold, and how compiled code finds each part.

The table is the plan:   LotTable | for each lot, in order: LotRow, and a LotStep per step
The lists follow it:     Lists | ListEnd per station | ListedLot per lot | Visit per lot and step
                         | Runs | the positions of the lots that are entering
                         | the progress of a play: Tally per lot | Count per lot and step
                         | Tag per job | the runs that have begun

A lot has a position in the table and an identity, which stays when it moves. Progress is stored by
identity, so that a changed plan can go on from a play of the old one. The trip to the exit counts
as a lot's last step. A *visit* is the number of a lot's step: identity × `Lists.steps` + step.
"""

from fmsenv.compiler.jit import inline
from fmsenv.compiler.records import Ints, reader, words_in
from fmsenv.kernel.layout import Shop, Word

MOST_OPTIONS = 62  # of a step that a lot can use, as each is a bit
STAMPS = 2**40  # a lot's stamp is below this


class LotTable:
    size: int
    steps: int  # of the longest route
    row_words: int


class LotRow:
    """As `fmsenv.simulation.plan.Lot`, in ticks."""

    identity: int
    job_type: int
    jobs: int
    lead: int
    not_before: int
    stamp: int  # a random number that a search renews when it moves or changes the lot
    error: int  # for a search: the lot's end when played, less its end by the rough estimate


class LotStep:
    options: int  # a bit for each of the step's options that the lot may use
    waits: int  # 1 if it waits for the earlier runs of its own block too


class Lists:
    lots: int
    steps: int  # of the longest route
    setups: int  # the length of all those that the lists call for
    until: int  # a play pauses at its first event from then on
    entering: int  # open lots that have jobs outside
    first_closed: int  # every lot before this position is open
    next_opening: int  # when a lot opens that waits only for the clock; else NEVER
    begun: int  # runs that have had a job
    lots_at: int
    visits_at: int
    runs_at: int
    entering_at: int
    tallies_at: int
    counts_at: int
    tags_at: int
    begun_at: int


class ListEnd:
    """A machine's list. Runs are numbered in the order of the table."""

    revisited: int  # 1 if a job may have to make a trip from this machine to itself
    front: int  # the first run that has jobs to be sent; NEVER if none has
    first: int
    last: int
    family: int  # of the last block
    block: int  # the first run of that block
    stamps: int  # the sum of the stamps of all runs
    stamps_before: int  # and of those before the last block


class ListedLot:
    identity: int
    job_type: int
    jobs: int
    lead: int
    released: int  # the later of its release and its `not_before`
    first_visit: int
    steps: int
    pace: int  # the time between two jobs at its slowest step
    patience: int  # its mean step with the trip, by which its jobs' waits are judged
    watched: int  # a closed lot cannot open until this visit has at most
    watched_unsent: int  # this many jobs to be sent
    signature: int  # equal in two plans only if the lot opens and moves in the same way in both


class Visit:
    position: int
    first_run: int
    end_run: int
    trip: int  # about how long the trip here takes,
    setup: int  # the set-up,
    time: int  # and the work on one job
    share: int  # that work, divided among the machines
    wakes_at: int  # the most unsent jobs at which a lot that watches this visit may open


class Run:
    visit: int
    option: int  # the step with this machine
    bit: int  # of that option
    station: int
    block: int  # the first run of its block
    after: int  # it is admitted once every run of the list before this one has been sent
    load: int  # of a block's first run: the block's share of the jobs that are on their way
    next: int  # on the list; NEVER if it is the last


class Tally:
    opened: int  # the time; NEVER while the lot is closed
    last_sent: int  # when a vehicle was last sent for one of its jobs
    on_time: int  # when its next job could enter with no wait inside, as last estimated


class Count:
    unsent: int
    used: int  # the bits of the options that have had a job


class Tag:
    """What the lists know of a job."""

    end_visit: int  # the one after its lot's last


class Begun:
    job_type: int
    station: int


TABLE, LOT_ROW, LOT_STEP, LISTS = map(words_in, (LotTable, LotRow, LotStep, Lists))
LIST_END, LISTED_LOT, VISIT, RUN = map(words_in, (ListEnd, ListedLot, Visit, Run))
TALLY, COUNT, BEGUN = map(words_in, (Tally, Count, Begun))

_table, _row, _lot_step, _lists, _word = map(reader, (LotTable, LotRow, LotStep, Lists, Word))
_list_end, _listed_lot, _visit, _run = map(reader, (ListEnd, ListedLot, Visit, Run))
_tally, _count, _tag, _begun = map(reader, (Tally, Count, Tag, Begun))


@inline
def as_table(memory: Ints) -> LotTable:
    return _table(memory, 0)


@inline
def as_lists(memory: Ints) -> Lists:
    return _lists(memory, 0)


@inline
def row_at(table: LotTable, position: int) -> LotRow:
    return _row(table, TABLE + position * table.row_words)


@inline
def lot_step(row: LotRow, step: int) -> LotStep:
    return _lot_step(row, LOT_ROW + step * LOT_STEP)


@inline
def list_of(lists: Lists, station: int) -> ListEnd:
    return _list_end(lists, LISTS + station * LIST_END)


@inline
def listed_at(lists: Lists, position: int) -> ListedLot:
    return _listed_lot(lists, lists.lots_at + position * LISTED_LOT)


@inline
def visit_at(lists: Lists, visit: int) -> Visit:
    return _visit(lists, lists.visits_at + visit * VISIT)


@inline
def run_at(lists: Lists, run: int) -> Run:
    return _run(lists, lists.runs_at + run * RUN)


@inline
def entering_at(lists: Lists, number: int) -> Word:
    return _word(lists, lists.entering_at + number)


@inline
def tally_of(lists: Lists, identity: int) -> Tally:
    return _tally(lists, lists.tallies_at + identity * TALLY)


@inline
def count_at(lists: Lists, visit: int) -> Count:
    return _count(lists, lists.counts_at + visit * COUNT)


@inline
def tag_of(shop: Shop, lists: Lists, job: int) -> Tag:
    return _tag(lists, lists.tags_at + job - shop.jobs_at)


@inline
def begun_at(lists: Lists, number: int) -> Begun:
    return _begun(lists, lists.begun_at + number * BEGUN)


@inline
def copy_words(source: object, start: int, target: object, to: int, words: int) -> None:
    """Copies between two arrays or records, or towards the start of one."""
    for offset in range(words):
        _word(target, to + offset).value = _word(source, start + offset).value
