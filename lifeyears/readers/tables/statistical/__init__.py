"""The files of statistical programs: Stata, SPSS, SAS and R, and fixed-width extracts."""
