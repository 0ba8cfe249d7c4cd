"""--each: a file for each value, or for each row of a table."""
