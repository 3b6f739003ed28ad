-- A row for each place, sex and year of life expectancy, in each source that has several years.
SELECT
    measure AS analysis, place, sex, year, estimate, peers_mean, region_mean, overall_mean,
    -- On paper this figure has no menus.
    if(measure = 'Life expectancy (years)', NULL, 'The series is “' || measure || '”.') AS remark
FROM profile_comparisons
WHERE position = 1
QUALIFY count(*) OVER (PARTITION BY measure, location, sex) > 1
ORDER BY ALL
