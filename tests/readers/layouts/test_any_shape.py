import random

import pandas as pd
import pytest
from printing import FUNCTIONS, TABLES, printed, read
from pytest import approx

from lifeyears.problems import InputError

KNOWN = pd.concat(TABLES)[FUNCTIONS].sort_index()


def assert_is_known(rows):
    found = rows.set_index(["sex", "year", "age_start"])[FUNCTIONS].sort_index()
    assert found.index.tolist() == KNOWN.index.tolist()
    assert found.to_numpy() == approx(KNOWN.to_numpy())
    assert set(rows["location"]) == {"POL"}


@pytest.mark.parametrize("seed", range(25))
def test_a_table_reads_back_from_any_mix_of_shapes(tmp_path, seed):
    files, _ = printed(random.Random(seed), tmp_path)
    rows, notes = read(files)
    assert_is_known(rows)
    assert not [note for note in notes if note.is_warning]


def damaged(content, generator):
    lines = content.split(b"\n")
    at, other = (generator.randrange(min(len(lines), generator.choice([8, 999]))) for _ in "ab")
    byte = generator.randrange(len(lines[at]) + 1)
    sign = bytes([generator.choice(b'\0\n",;\t x9-\xff')])
    lines[at : at + 1] = generator.choice(
        [
            [],
            [lines[at]] * 2,
            [lines[other]],
            [lines[at][:byte]],
            [lines[at][:byte] + sign + lines[at][byte:]],
            [lines[at][:byte] + lines[at][byte + 3 :]],
        ]
    )
    return b"\n".join(lines[: generator.choice([at + 1, *[None] * 6])])


def outcome_of_damage(seed, folder):
    generator = random.Random(seed)
    files, _ = printed(generator, folder)
    for _ in range(generator.randint(1, 3)):
        files[0].write_bytes(damaged(files[0].read_bytes(), generator))
    try:
        return type(read(files, generator.choice(["life_tables"] * 3 + ["indicators"]))[0])
    except InputError:
        return InputError


def test_a_damaged_file_gives_a_table_or_a_message(tmp_path_factory):
    outcomes = {outcome_of_damage(seed, tmp_path_factory.mktemp("a")) for seed in range(30)}
    assert outcomes == {pd.DataFrame, InputError}
