"""Many pictures from one description: contact sheets, and a file for each value."""
