"""Where the numbers came from, and what was assumed and checked on the way."""

from lifeyears.contracts.table import LOCATION, Column, Contract, flag, integer, number, text

FORMAT_VERSION = 1

SOURCES = Contract(
    "marts.sources",
    "Every file that was read.",
    key=(
        text("source", "The block that read it, such as life_tables.who."),
        text("file", "Its path from the project's folder, or its address without any secret."),
    ),
    values=(
        text("layout", "The layout that it was recognised as."),
        text("sha256", "The checksum of its bytes."),
        integer("row_count", "Its rows of data.", low=0),
        Column("retrieved_at", "TIMESTAMP", "When it was downloaded, in UTC.", nullable=True),
        text("licence", "The publisher's licence, where the layout tells.", nullable=True),
        text(
            "title",
            "What the publisher calls the series, with its unit, where the file says.",
            nullable=True,
        ),
    ),
)

DATA_NOTES = Contract(
    "marts.data_notes",
    "One sentence for each kind of row dropped, value filled or assumption made.",
    key=(
        text("subject", "The block of the project file, such as surveys.bolivia."),
        LOCATION.but(description="The place, if the note is about one.", nullable=True),
        text("note", "What was done."),
    ),
    values=(
        flag("is_warning", "Whether it may point to a mistake in the inputs, and is not accepted."),
        text("kind", "A stable name for a warning's cause; `assumption` for most other notes."),
    ),
)
STAGED_NOTES = DATA_NOTES.staged()

CHECKS = Contract(
    "marts.checks",
    "The checks that were run on the marts before they were published.",
    key=(text("mart", "The mart that was checked."), text("rule", "The check's name.")),
    values=(
        text("description", "What must hold."),
        text("severity", "Whether a failure stops publishing.", choices=("error", "warning")),
        text(
            "failure",
            "NULL where the check held. Only a project's own check can fail and still be here.",
            nullable=True,
        ),
    ),
)

ABOUT = Contract(
    "marts.about",
    "One row about this database.",
    key=(),
    values=(
        integer("format_version", "The version of the database's layout."),
        text("product_version", "The version of lifeyears that built it."),
        Column("built_at", "TIMESTAMP", "When it was built, in UTC."),
        integer("seed", "The seed of every random stream."),
        integer("draws", "The number of bootstrap replicates and Monte Carlo draws."),
        flag("is_synthetic", "Whether the inputs are made up, as the demo's are."),
        text("project_file", "The text of lifeyears.toml, with any password masked."),
    ),
)

REVISIONS = Contract(
    "marts.revisions",
    "What each refresh changed: the source files, and the ten estimates of each headline measure "
    "that moved most.",
    key=(
        Column("revised_at", "TIMESTAMP", "The refresh's `built_at`, in UTC."),
        text("measure", "`source file`, or a headline measure such as `PFLE`."),
        text("subject", "The block of the project file, such as life_tables.who."),
        text("item", "The file, or the estimate's place, year, sex and other labels."),
    ),
    values=(
        text("change", "What happened to it.", choices=("added", "removed", "changed")),
        number("previous", "The estimate before the refresh; NULL for a file.", nullable=True),
        number("current", "The estimate after it; NULL for a file.", nullable=True),
        integer("rank", "1 for the measure's largest move; NULL for a file.", nullable=True),
    ),
)

WRITTEN_AT_PUBLISHING = (CHECKS, ABOUT, REVISIONS)
