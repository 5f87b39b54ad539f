"""The chooser that follows a list of lots for each machine.

A plan is a table of lots, in an order that every machine follows. A lot's step on one machine is a
*run*, and a machine's list is its runs. Neighbours of one family on a list form a *block*. A
machine admits a run's jobs once every run of the earlier blocks has been sent in full.
"""
