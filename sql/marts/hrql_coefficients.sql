-- A row per model and term. Reference levels have no coefficient.
SELECT model, term, estimate, standard_error FROM staging.hrql_coefficients WHERE NOT is_reference
