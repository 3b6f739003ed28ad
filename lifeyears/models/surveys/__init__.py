"""A survey's replicates, and the `AgeProfile` that Sullivan's method lays on a life table."""
