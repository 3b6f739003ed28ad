import pickle

import pytest

from lifeyears.project.addresses import address_of, masked


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    monkeypatch.setenv("TOKEN", "hunter2-and-more")
    monkeypatch.setenv("SERVER", "http://mirror:81")
    monkeypatch.setenv("WHOLE", "https://me:hunter2@mirror/hunter3/wpp/")


@pytest.mark.parametrize(
    ("written", "shown", "copied"),
    [
        ("https://me:hun@ter2@mirror/wpp/", "https://mirror/wpp", "https://***@mirror/wpp/"),
        ("https://hunter2@mirror", "https://mirror", "https://***@mirror"),
        ("https://me:${TOKEN}@mirror", "https://mirror", None),
        ("https://mirror/${TOKEN}/wpp", "https://mirror/${TOKEN}/wpp", None),
        ("https://${TOKEN}.mirror", "https://${TOKEN}.mirror", None),
        (
            "https://mirror/${NONE:-hunter2}",
            "https://mirror/${NONE}",
            "https://mirror/${NONE:-***}",
        ),
        ("${SERVER}/${TOKEN}", "http://mirror:81/${TOKEN}", None),
        ("${WHOLE}", "https://mirror/***", None),
        (
            "${NONE:-https://a:b@mirror/wpp}",
            "https://mirror/wpp",
            "${NONE:-https://***@mirror/wpp}",
        ),
        ("https://mirror/?api_key=hunter2&f=", *["https://mirror/?api_key=***&f="] * 2),
        ("https://mirror:81/wpp@main", "https://mirror:81/wpp@main", None),
    ],
)
def test_an_address_is_shown_and_copied_without_its_secrets(written, shown, copied):
    address = pickle.loads(pickle.dumps(address_of(written)))
    assert (address.shown, repr(address)) == (shown, repr(shown))
    assert "hun" not in address.hide(f"No such page: {address}")
    line = 'url = "{}"  # Ask data@example.org'
    assert masked(line.format(written)) == line.format(copied or written)


def test_a_secret_that_a_message_cuts_short_is_hidden_too():
    assert address_of("https://mirror/${TOKEN}").hide("No /hunter2-a") == "No /***"


@pytest.mark.parametrize(
    "keys",
    [
        'provider = "wpp"\nurl = "https://me:hunter/2@mirror"',
        'provider = "wpp"\nurl = "ftp://me:hunter2@mirror"',
        'provider = "https://me:hunter2@mirror"',
        'path = "https://me:hunter2@mirror/table.csv"',
        'path = "https://mirror/table.csv?token=hunter2"',
        r"path = 'https:\me:hunter2@mirror\table.csv'",
    ],
)
def test_a_refusal_of_the_project_file_quotes_no_password(project, keys):
    refusal = project.refusal(f"[life_tables.un]\n{keys}")
    assert "life_tables.un" in refusal and "hunter" not in refusal
