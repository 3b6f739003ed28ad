-- A row for each place, sex and year of life expectancy, in each source that has several years.
SELECT measure AS analysis, place, sex, year, estimate, peers_mean, region_mean, overall_mean
FROM profile_comparisons
WHERE position = 1
QUALIFY count(*) OVER (PARTITION BY measure, location, sex) > 1
ORDER BY ALL
