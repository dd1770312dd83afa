"""A restored database does not know what was printed after its backup, so it prints nothing until told to.

`holding` stops each printer and sends its jobs to review, `assumptions` lets a person journal those that had
not started, `difference` shows what the printer has that the journal lacks, and `releasing` ends the hold.
"""
