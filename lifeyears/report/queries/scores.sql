-- A row for each analysis, measure, sex, place and year: mean RePLY or RCPLY, with its interval.
SELECT analysis, measure, sex, place, country, year, estimate, lower, upper
FROM marts.realization
JOIN places USING (location)
WHERE statistic = 'mean' AND measure <> 'aad' AND estimate IS NOT NULL
ORDER BY ALL
