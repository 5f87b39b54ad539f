"""The file formats that instances are read from and written to."""
