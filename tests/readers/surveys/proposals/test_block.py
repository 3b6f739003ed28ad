import re
import tomllib

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from sandbox import REFERENCE_DATA, needs_reference_data

from lifeyears.project.block import FileBlock
from lifeyears.readers.surveys.proposals.block import survey_block
from lifeyears.readers.tables.files import opening


def invented_people():
    random = np.random.default_rng(1)
    sizes = random.integers(1, 7, 300)
    home = np.repeat(np.arange(300), sizes)
    income = random.lognormal(8, 1, 300).round(2)
    return pd.DataFrame(
        {
            "home": home + 1,
            "person": np.concatenate([np.arange(size) + 1 for size in sizes]),
            "psu": home // 10,
            "stratum": home // 100,
            "age": random.triangular(0, 0, 95, len(home)).astype(int),
            "sex": random.integers(1, 3, len(home)),
            "weight": random.uniform(50, 150, 300).round(3)[home],
            "income": income[home],
            "size": sizes[home],
        }
    )


PEOPLE = invented_people()


def text_for(file):
    with opening(FileBlock()) as opener:
        return survey_block(file, opener.tables(file))


def keys_for(file):
    [blocks] = tomllib.loads(text_for(file)).values()
    [keys] = blocks.values()
    return keys


def test_usual_names_give_every_key_with_its_reason_and_runners_up(project):
    rows = PEOPLE.assign(hh_weight=PEOPLE["weight"] * 2, weight_kg=60 + PEOPLE["age"])
    rows = rows.assign(**{f"weight{n}": PEOPLE["weight"] for n in range(20)})
    file = project.write("ken_2015.csv", rows)
    assert keys_for(file) == {
        "location": "KEN",
        "year": 2015,
        "files": {"people": file.as_posix()},
        "household": "home",
        "age": "age",
        "sex": {"column": "sex", "male": 1, "female": 2},
        "weight": "weight",
        "psu": "psu",
        "stratum": "stratum",
        "welfare": {"value": "income", "per": "household", "period": "?", "kind": "income"},
    }
    text = text_for(file).replace("\n#   ", " ")
    assert "usual one; it is above zero in 100% of rows. Runners-up: hh_weight.\n" in text
    assert "check that 1 is male" in text


def test_no_value_of_anybodys_is_shown(project):
    text = text_for(project.write("people.csv", PEOPLE))
    assert not [each for each in [*PEOPLE["income"], *PEOPLE["weight"]] if str(each) in text]


def test_labels_tell_columns_whose_names_say_nothing(project):
    labels = {
        "home": "Household ID",
        "psu": "Primary sampling unit",
        "age": 'Age\n[checks] "x"',
        "sex": "Sexo",
        "weight": "Factor de expansión",
        "income": "Monthly consumption per capita",
    }
    rows = PEOPLE[list(labels)].set_axis(["v1", "v2", "v3", "v4", "v5", "v6"], axis=1)
    sexes = {"v4": {1: "Mujer", 2: "Hombre"}}
    file = project.folder / "people.sav"
    pyreadstat.write_sav(rows, file, column_labels=[*labels.values()], variable_value_labels=sexes)
    keys = keys_for(file)
    assert [keys[key] for key in ("household", "psu", "age", "weight")] == ["v1", "v2", "v3", "v5"]
    assert keys["sex"] == {"column": "v4", "male": 2, "female": 1}
    assert [*keys["welfare"].values()] == ["v6", "person", "month", "consumption"]


@pytest.mark.parametrize("order", ["home", "age"])
def test_values_alone_tell_the_household_the_age_and_the_sex(project, order):
    rows = PEOPLE.sort_values(order, kind="stable")
    rows = rows.rename(columns={"home": "q1", "age": "q2", "sex": "q3"})
    keys = keys_for(project.write("people.csv", rows))
    assert (keys["household"], keys["age"], keys["sex"]["column"]) == ("q1", "q2", "q3")


def test_a_household_numbered_within_its_cluster_takes_both_columns(project):
    rows = PEOPLE.assign(home=(PEOPLE["home"] - 1) % 10)
    assert keys_for(project.write("people.csv", rows))["household"] == ["home", "psu"]


def test_a_persons_own_income_is_not_the_households_welfare(project):
    rows = PEOPLE.assign(income=PEOPLE["income"] * PEOPLE["person"])
    assert "welfare" not in keys_for(project.write("people.csv", rows))


def test_a_file_of_households_is_proposed_as_one(project):
    keys = keys_for(project.write("homes.csv", PEOPLE.drop_duplicates("home")))
    assert (keys["rows"], keys["size"], keys["household"]) == ("households", "size", "home")
    assert "age" not in keys


def test_a_table_by_age_is_no_survey(project):
    table = pd.DataFrame({"age": range(0, 90, 5), "weight": np.linspace(1, 0.6, 18)})
    assert text_for(project.write("hrql.csv", table)) is None


def test_a_life_table_sorted_by_age_is_no_survey(project):
    table = pd.DataFrame({"age": np.repeat(range(100), 2), "sex": [1, 2] * 100, "mx": 0.02})
    assert text_for(project.write("life.csv", table)) is None


def headcount_of_pasted(project, file):
    block = text_for(file).replace('year = "?"', "year = 2016")
    project.build(f"draws = 20\n{block}national_line = 2000\n", checks=False)
    return project.value("SELECT estimate FROM marts.poverty_headcount")


def test_the_block_for_eu_silcs_files_joins_them_and_runs(project):
    homes = PEOPLE.drop_duplicates("home")
    scale = (homes["size"] + 1) / 2
    register = {"RB010": 2016, "RB020": "AT", "RB030": PEOPLE["home"] * 100 + PEOPLE["person"]}
    register |= {"RB050": PEOPLE["weight"], "RB080": 2016 - PEOPLE["age"], "RB090": PEOPLE["sex"]}
    file = project.write("UDB_cAT16R.csv", pd.DataFrame(register))
    incomes = {"HB030": homes["home"], "HY020": homes["income"], "HX050": scale}
    project.write("UDB_cAT16H.csv", pd.DataFrame(incomes))
    project.write("UDB_cAT16D.csv", pd.DataFrame({"DB030": homes["home"], "DB060": homes["psu"]}))
    expected = np.average(homes["income"] / scale < 2000, weights=homes["weight"] * homes["size"])
    assert headcount_of_pasted(project, file) == pytest.approx(expected)
    assert (keys_for(file)["psu"], keys_for(file)["location"]) == ("DB060", "AUT")


def test_the_block_for_an_ipums_extract_adds_up_incomes_without_the_nines(project):
    own = (PEOPLE["income"] // 2).where(PEOPLE["person"] <= 2, 9_999_999).astype(int)
    names = {"home": "SERIAL", "person": "PERNUM", "age": "AGE", "sex": "SEX", "weight": "PERWT"}
    rows = PEOPLE[list(names)].rename(columns=names).assign(INCTOT=own, STATEFIP=1, HHWT=7)
    per_head = PEOPLE["income"] // 2 * PEOPLE["size"].clip(upper=2) / PEOPLE["size"]
    expected = np.average(per_head < 2000, weights=PEOPLE["weight"])
    assert headcount_of_pasted(project, project.write("usa.csv", rows)) == pytest.approx(expected)


# From each survey's documentation: the household, age, sex, weight, PSU, stratum and welfare.
# A dash means that the file has no such column, and so that none should be proposed.
DOCUMENTED = {
    "arg_eph_2013/base_individual_2013T3.zip": "CODUSU+NRO_HOGAR CH06 CH04 PONDERA - - IPCF",
    "aut_eusilc_2006/eusilc.RData": "db030 age rb090 rb050 - db040 eqIncome",
    "bol_eh_2019/EH2019_Pers_subset.csv": "folio s02a_03 s02a_02 factor upm estrato yhogpc",
    "chl_casen_2020/casen_2020.dta": "folio edad sexo expr cod_upm estrato ing_aut_hog",
    "esp_ecv_2013/esudb13r.csv.gz": "RB030 RB010+RB080 RB090 RB050 DB040+DB060 - HY020",
    "mex_enigh_2010/concen_subset.csv": "folioviv+foliohog - - factor upm est_dis ingcor",
    "mex_enigh_2010/pobla10_subset.csv": "folioviv+foliohog edad sexo - - - -",
    "pry_ephc_2020/e9d91ingrefam_ephc2020.sav": "upm+nvivi+nhoga - - fex upm - ipcm",
    "pry_ephc_2020/reg02_ephc2020_subset.csv": "UPM+NVIVI+NHOGA P02 P06 FEX UPM - ipcm",
    "ury_ech_2018/toy_ech_2018.rda": "numero e27 e26 pesoano upm_id estrato ht11",
    "usa_acs_louisville/lou_pums_microdata.csv": "- AGE SEX PWGTP - - -",
    "usa_cps_ipums/cps_00160.xml": "YEAR+MONTH+SERIAL AGE - ASECWT - - INCTOT",
}


@needs_reference_data
@pytest.mark.parametrize("path", DOCUMENTED)
def test_real_surveys_get_their_documented_columns(path):
    keys = keys_for(REFERENCE_DATA / "surveys" / path)
    roles = ["household", "age", "sex", "weight", "psu", "stratum", "welfare"]
    for role, columns in zip(roles, DOCUMENTED[path].split(), strict=True):
        proposed = str(keys.get(role, "?"))
        assert (
            proposed == "?"
            if columns == "-"
            else {*columns.split("+")} <= {*re.findall(r"\w+", proposed)}
        ), role
