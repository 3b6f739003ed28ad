"""Steps that undo the ways in which publishers lay a table out. Each works with any of the others.

| step | undoes |
|---|---|
| `printed` | Headers of several rows, stacked blocks, and labels that are written only once |
| `packed` | Several labels in one cell, as in Eurostat's TSV |
| `titles` | A place, sex or year that stands only in a title, or in a sheet's or a file's name |
| `flags` | Flags, footnote marks and percent signs beside numbers |
| `across` | Sexes, years, ages or places across the columns |
"""
