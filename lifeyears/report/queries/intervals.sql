-- One row: whether any headline estimate has an interval.
SELECT count(lower) > 0 AS has_intervals
FROM (
    SELECT life_expectancy_lower AS lower FROM marts.life_tables
    UNION ALL SELECT lower FROM marts.realization
    UNION ALL SELECT lower FROM marts.poverty_prevalence
    UNION ALL SELECT lower FROM marts.pfle
    UNION ALL SELECT lower FROM marts.hale_distribution
    UNION ALL SELECT lower FROM marts.appraisal_effects
    UNION ALL SELECT absolute_lower FROM marts.shortfall
)
