import csv
import io
import random
import unicodedata

import pytest
from saved_files import read_back

from lifeyears.problems import InputError

CLEAN = "location,year,gdp\nCôte d'Ivoire,2010,1234.5\nNA,2010,987\nTürkiye,2010,21000.25\n"
ROWS = [["Côte d'Ivoire", 1234.5], ["NA", 987], ["Türkiye", 21000.25]]
HEADER, _, BODY = CLEAN.partition("\n")
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")
NARROW = "location,gdp\n" + "".join(f"{name},{value}\n" for name, value in ROWS)
FROM_R = '"location" "gdp"\n' + "".join(f'"{n}" "{a}" {b}\n' for n, (a, b) in enumerate(ROWS))

SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "decomposed accents": unicodedata.normalize("NFD", CLEAN),
    "no-break spaces": CLEAN.replace(" ", "\xa0").replace("987", "987\xa0"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "decimal commas": CONTINENTAL,
    "thousands points": CONTINENTAL.replace("1234", "1.234").replace("21000", "21 000"),
    "thousands commas": CLEAN.replace("1234.5", '"$1,234.50"'),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces around quotes": CLEAN.replace(",", ", ").replace("987", '"987" '),
    "titles": "Income, by country, 2010\nSource,WDI\n\n" + CLEAN,
    "comments": "# made by hand\n" + CLEAN,
    "blank and ruled rows": f"{HEADER}\n---,---,---\n,,\n" + BODY.replace("\n", "\n  \n"),
    "two-row header": "Place,,Values\n" + CLEAN,
    "trailing separators": HEADER + "\n" + BODY.replace("\n", ",,\n"),
    "header spelling": CLEAN.replace("location", " Location (name)").replace("gdp", "G.D.P."),
    "identical twin columns": "location,gdp,gdp\n" + "".join(f"{a},{b},{b}\n" for a, b in ROWS),
    "aligned": "Title, here\n\n"
    + "".join(f"{a:>16}{b:>12}\n" for a, b in [("location", "gdp"), *ROWS]),
    "whole line quoted": CLEAN.replace("NA,2010,987", '"""NA"",2010,987"'),
    "export details": "Title,GDP\nCountry,All\n" + NARROW,
}
NOTED = {
    "as R writes it": FROM_R,
    "footer was left out (line 6)": NARROW + "\nWorld Bank, 2020\n",
    "Windows-1252, which gives ô and ü": CLEAN.encode("cp1252"),
    "stray bytes": CLEAN.encode().replace("ü".encode(), b"\xfc"),
    'total row "Total" was left out (line 5)': CLEAN + "Total,,23221.75\n",
    'total row "TOTAL" was left out (line 2)': f"{HEADER}\nTOTAL,2010,23221.75\n{BODY}",
    "footer was left out (lines 6 and 7)": CLEAN + "\nSource: WDI, 2020\nProvisional,,\n",
    "footer was left out (lines 5, 6 and 7)": CLEAN + "Help: see\nthe site\nHelp: see\n",
    "taken for units": f"{HEADER}\n,,dollars\n{BODY}",
    "repeat of the header was left out (line 4)": CLEAN.replace("Tür", f"{HEADER}\nTür"),
    "2 rows with fewer cells": CLEAN.replace("gdp", "gdp,flag").replace("987", "987,e"),
}
REFUSED = {
    "is empty": "\n \n",
    "is not text": bytes(range(256)) * 9,
    "web page": "<!DOCTYPE html><p>Not found",
    "encoding = ": CLEAN.replace("Côte d'Ivoire", "Россия").replace("ü", "u").encode("cp1251"),
    "4 cells on line 3": CLEAN.replace("NA", "Korea, Rep."),
    "quote on line 3": CLEAN.replace("987", '"987'),
    "cut off": CLEAN + "Chile,20",
    'more than one column "gdp"': CLEAN.replace("year", "gdp"),
    '"about 987" in data row 2': CLEAN.replace("987", "about 987"),
    "not that of the other cells": CONTINENTAL.replace("987", "9.87"),
    'with decimal = "."': 'location,gdp\nPeru,"1,234"\nChad,987\n',
    '"1.234" in data row 1': "location;gdp\nPeru;1.234\nChad;987\n",
}


@pytest.mark.parametrize("way", SAME)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, way):
    assert read_back(tmp_path, SAME[way]) == (ROWS, "")


@pytest.mark.parametrize("note", NOTED)
def test_whatever_is_guessed_or_left_out_gets_a_note(tmp_path, note):
    rows, notes = read_back(tmp_path, NOTED[note])
    assert rows == ROWS
    assert note in notes


@pytest.mark.parametrize("cause", REFUSED)
def test_a_faulty_or_ambiguous_file_is_refused_with_the_cause(tmp_path, cause):
    with pytest.raises(InputError) as refusal:
        read_back(tmp_path, REFUSED[cause])
    assert cause in str(refusal.value)


def test_encoding_names_a_code_page(tmp_path):
    name = "Россия"
    content = f"location,gdp\n{name},1\n".encode("cp1251")
    assert read_back(tmp_path, content, encoding="windows-1251") == ([[name, 1]], "")


@pytest.mark.parametrize(
    ("content", "decimal", "value"),
    [
        ("location;gdp\nPeru;1,234\n", ",", 1.234),
        ("location;gdp\nPeru;1,234\n", ".", 1234),
        ("location,gdp\nPeru,1.234\n", None, 1.234),
        ("location;gdp;share\nPeru;1.234;0,5\n", None, 1234),
        ("location;gdp\nPeru;1.234\nChad;9.899e-05\n", None, 1.234),
        ("location;gdp;share\nPeru;1,234;0.5\nChad;0,25;0.7\n", None, 1.234),
        ("location;gdp\nPeru;1,234\n" + "Chad;7\n" * 1200 + "Mali;1,234,567\n", None, 1234),
        ("location;gdp\nPeru;−1’234.5\n", None, -1234.5),
    ],
    ids=range(8),
)
def test_other_cells_or_the_key_settle_a_decimal_mark(tmp_path, content, decimal, value):
    assert read_back(tmp_path, content, decimal=decimal)[0][0] == ["Peru", value]


def test_rows_that_only_look_like_totals_or_headers_are_data(tmp_path):
    content = "sex,gdp\nMale,1\nFemale,2\nTotal,3\n"
    assert read_back(tmp_path, content, text=["sex"])[0][-1] == ["Total", 3]
    content = "location,year,gdp\nNorth,2010,..\nTotal,2010,2\nTotal,2011,3\nSouth,2011,\n"
    rows = [["North", None], ["Total", 2], ["Total", 3], ["South", None]]
    assert read_back(tmp_path, content) == (rows, "")
    content = "place,2001,2002,2003\nAruba,..,..,..\nChad,1.5,2,3\nMali,4,5,6\n"
    assert read_back(tmp_path, content, ["place"], ["2002"])[0][:2] == [
        ["Aruba", None],
        ["Chad", 2],
    ]


def test_a_long_file_keeps_every_row_whichever_block_it_falls_in(tmp_path, monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.delimited._BLOCK", 400)
    choose = random.Random(1).choices
    names = choose(["Chad", "Korea, Rep.", 'a "b"', "two\nlines"], [50, 10, 1, 1], k=2000)
    rows = [[name, number] for number, name in enumerate(names)]
    text = io.StringIO()
    header = ["location", "gdp"]
    csv.writer(text).writerows([header, *rows[:700], ["", ""], *rows[700:900], header, *rows[900:]])
    found, notes = read_back(tmp_path, text.getvalue() + "Total,1999000\n\nNote: made up\n")
    assert found == rows
    assert f"footer was left out (line {text.getvalue().count(chr(10)) + 3})" in notes


@pytest.mark.parametrize("aside", ["---,---", " , ", '"",""', '"location","gdp"'])
def test_a_row_without_data_is_left_out_of_the_middle_of_a_long_file(tmp_path, monkeypatch, aside):
    monkeypatch.setattr("lifeyears.readers.tables.delimited._BLOCK", 400)
    half = "Chad,1\n" * 300
    assert read_back(tmp_path, f"location,gdp\n{half}{aside}\n{half}")[0] == [["Chad", 1]] * 600


def test_a_row_may_be_longer_than_any_one_cell(tmp_path):
    text = "location,gdp,a,b\n" + f"Chad,7,{'a' * 70_000},{'b' * 70_000}\n" * 2
    assert read_back(tmp_path, text)[0] == [["Chad", 7]] * 2


def test_no_damage_to_a_file_gives_anything_but_rows_or_a_message(tmp_path):
    generator, outcomes = random.Random(2), set()
    for _ in range(40):
        content = bytearray(generator.choice([CLEAN, CONTINENTAL, FROM_R]).encode())
        for _ in range(3):
            content[generator.randrange(len(content))] = generator.choice(b'\0\n\r",; \xff\x81#')
        try:
            outcomes.add(type(read_back(tmp_path, bytes(content))[0]))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {list, InputError}


def test_labels_and_faults_are_the_same_when_rows_arrive_in_several_batches(tmp_path, monkeypatch):
    monkeypatch.setattr("lifeyears.readers.tables.table._ROWS_AT_ONCE", 2)
    text = "location,gdp\n,1\n,2\n12.0,3\nChad,4\n12,5\n"
    rows, _ = read_back(tmp_path, text)
    assert rows[2:] == [["12", 3], ["Chad", 4], ["12", 5]]
    with pytest.raises(InputError, match='"six" in data row 6'):
        read_back(tmp_path, text + "Peru,six\nPeru,7\n")
