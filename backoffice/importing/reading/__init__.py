"""From a file's bytes to a table of text, without the database."""
