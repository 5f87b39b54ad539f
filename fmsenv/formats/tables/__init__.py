"""A shop as tables. Workbooks and CSV folders both come here, as grids of cells."""
