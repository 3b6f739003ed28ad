-- A row for each regression, year, outcome and term.
SELECT
    frontier AS analysis,
    analysis AS model,
    year,
    sex,
    statistic,
    CASE measure WHEN 'aad' THEN 'Age at death' WHEN 'reply' THEN 'RePLY' ELSE 'RCPLY' END AS outcome,
    term,
    estimate,
    standard_error,
    p_value,
    r_squared,
    sample_size
FROM marts.regression
ORDER BY model, year, statistic, measure = 'rcply', measure, position = 0, position
