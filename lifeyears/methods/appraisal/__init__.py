"""The mathematics of judging policies. Groups are the last axis, and their shares sum to 1."""
