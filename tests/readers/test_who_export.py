from pytest import approx

ROWS = [
    (2000, "", "WB_LI", "AGO", 50_000),
    (2000, "", "WB_UMI", "AGO", 80_000),
    (2013, "", "WB_UMI", "AGO", 90_000),
    (2013, "AFR", "", "", 70_000),
]


def test_a_countrys_latest_income_group_settles_conflicts_and_blanks_are_aggregates(project):
    lines = ["GHO,YEAR,REGION,WORLDBANKINCOMEGROUP,COUNTRY,AGEGROUP,SEX,Numeric"]
    for year, region, group, country, survivors in ROWS:
        cells = [(31, "AGELT1", 1e5), (31, "AGE1PLUS", survivors)]
        cells += [(33, "AGELT1", 95_000), (33, "AGE1PLUS", 60 * survivors)]
        lines += [
            f"LIFE_00000000{code},{year},{region},{group},{country},{age},MLE,{value}"
            for code, age, value in cells
        ]
    project.write("who.csv", "\n".join(lines))
    project.build('[life_tables.who]\npath = "who.csv"')
    found = project.query("FROM marts.life_tables WHERE age_start = 0")
    assert found["life_expectancy"].tolist() == approx([48.95, 54.95, 42.95])
    assert project.value("SELECT location FROM marts.locations WHERE is_aggregate") == "WHO_AFR"
    assert "AGO: WHO's export holds this country under two income groups" in project.notes()
