-- One row about the run.
FROM marts.about
