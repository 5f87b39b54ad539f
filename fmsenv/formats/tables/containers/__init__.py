"""The files that hold tables (CSV, .xlsx, .ods and .xls), opened as grids of cells."""
