"""A reader for each kind of workbook."""
