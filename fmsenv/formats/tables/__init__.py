"""A shop as a planner's tables, in a workbook or a folder.

From the bottom up: `containers` opens files as grids, `cells` reads one cell, `headers` decides
what each column means, and `readers` has a reader for each table. `catalogue` finds the tables,
`reading` calls the readers in turn, and `writing` goes the other way.
"""
