"""A second process for the command line, which checks the marts and takes a share of the steps."""
