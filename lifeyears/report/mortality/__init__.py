"""The sections on avoidable mortality, and on gaps and changes in life expectancy."""
