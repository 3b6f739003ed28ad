"""The analyses. Each takes a block and a `Work`, and yields rows of tables that have contracts."""
