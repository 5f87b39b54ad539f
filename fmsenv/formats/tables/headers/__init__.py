"""What each column of a table means, and the account of the columns that nothing reads."""
