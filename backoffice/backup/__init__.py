"""One file that holds a whole installation, and restores on either database in this or any later release."""
