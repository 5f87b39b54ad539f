"""How the branch and bound shares out its work.

Work is counted and not timed, so that a seed repeats a search. Its unit is one look at a transition
of the automaton, about 3 ns.
"""

# Building the automaton
FIRST_TRANSITIONS = 200_000  # before any other work: about 0.2 s
TRANSITIONS_PER_SECOND = 300_000  # of the time limit; a larger one could not be put to use
CHILDREN_PER_TRANSITION = 1 / 8  # that passes get between the steps of building it
CHILDREN_PER_TRANSITION_IF_TINY = 4
TINY = 300  # mixes of counts: so few that merging alone is likely to be done first
SLOW_TO_PRICE = 12  # kinds; with more, narrow passes come first for an early sequence
EARLY_CHILDREN = 50_000

# With the automaton
GAINING = 4  # a step that narrows the gap is charged this many times less
FIRST_CYCLES = 30_000_000  # that the layered search may spend before the proof by cycles loads
HEAD_START = 10_000_000  # its further lead at 100 jobs, which falls with the cube of their number
WORK_PER_CHILD = 40  # of a pass or of the search for a skeleton
WORK_PER_LAYER = 20_000  # of a pass, however narrow
WORK_PER_PROGRAMME = 150_000  # one round of a linear one
WORK_PER_FILL = 5_000_000  # one round of an integer one
FIRST_SKELETON_NODES = 100_000  # and four times as many at each new try
WORK_WITHOUT_DUE_DATES = 200_000_000  # for the least makespan of a shop that has them

# Without it
SAFE_PLAYS = 10  # for each job, in the first search for a sequence that does not deadlock
SAFE_PLAYS_PER_CHILD = 20  # of the last pass, in later ones
ALWAYS_INSERTED = 200  # jobs: so few that `neh` is run whatever the time limit
PLAYS_PER_CHILD = 2  # jobs that annealing plays in the time that a pass makes one child
FEW_MIXES = 300_000  # of remaining counts: with more, no pass will reach a proof
LAST_GROWTH = 16  # of a pass that can only find: one wide pass is worth more than two narrow ones
ANNEALING = 0.15, 0.5, 4  # its work beside a pass's, by the passes in a row that found nothing
ANNEALING_IF_DATED = 2, 4, 8
WORTH_ANNEALING = 20_000  # children in a pass; until then the next pass is the better buy
CHEAP_PASS = 30_000  # children: so few that each guide can be tried

# Whole lots. Their work is in jobs played and lots booked, and a pair is one of lots.
LEAST_JOBS_FOR_LOTS = 200
ESTIMATES_PER_PAIR = 2000
FIRST_PLAYS_PER_LOT = 10_000
PLAYS_PER_PAIR = 20_000
SHARE_OF_LOTS = 0.55  # of the time left after their first plays
MANY_LOTS, LEAST_LOT = 20, 4  # with this many lots of this mean size, they need not beat a pass
