"""The sections on policies, and on the severity of a shortfall."""
