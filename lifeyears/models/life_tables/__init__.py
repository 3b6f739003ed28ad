"""`Mortality`: life tables with their draws, from a source's rows or from staged tables."""
