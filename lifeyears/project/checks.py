"""The `[checks.NAME]` block."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator

from lifeyears.project.block import Section, Text

# These run a query of their own, or follow a schema's references to files and addresses.
_REACHING_OUT = (
    "expect_column_values_to_match_json_schema",
    "expect_query_results_to_match_comparison",
    "expect_table_row_count_to_equal_other_table",
    "unexpected_rows_expectation",
)
_KEPT_FROM_GREAT_EXPECTATIONS = {
    "row_condition": "Choose the rows with `where`",
    "condition_parser": "Choose the rows with `where`",
    "severity": "Write it beside `expect`, not inside",
    "result_format": "Leave it out",
    "catch_exceptions": "Leave it out",
    "batch_id": "Name the table with `mart`",
    "windows": "Check the mart `revisions` to compare with the last refresh",
}


def _harmless(expect: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(kind := expect.get("type"), str):
        raise ValueError('give the expectation\'s `type`, as "expect_column_values_to_be_between"')
    if kind in _REACHING_OUT:
        raise ValueError(f"{kind} could reach beyond the mart. Write the rule with `where`")
    for key, way_out in _KEPT_FROM_GREAT_EXPECTATIONS.items():
        if key in expect:
            raise ValueError(f"`{key}` cannot be given here. {way_out}")
    if "$PARAMETER" in repr(expect):
        raise ValueError("$PARAMETER cannot be used, since it is evaluated. Write the value itself")
    return expect


class Check(Section):
    """A rule of your own that a table of results must meet."""

    mart: Text
    """The mart or view whose rows are checked. Of `revisions`, only this refresh's rows are."""
    expect: Annotated[dict[str, Any], AfterValidator(_harmless)]
    """A Great Expectations expectation: its `type` and its arguments. A column may be given as a
    SQL expression. See [Your own checks](operations.md#your-own-checks)."""
    where: Text | None = None
    """A SQL condition that picks the rows to check. By default, all are."""
    severity: Literal["error", "warning"] = "error"
    """When the check fails, `"error"` publishes nothing, and `"warning"` publishes and warns."""

    @property
    def arguments(self) -> dict[str, Any]:
        return {key: value for key, value in self.expect.items() if key != "type"}

    @property
    def description(self) -> str:
        given = ", ".join(f"{key} = {value}" for key, value in self.arguments.items())
        rows = f", where {self.where}" if self.where else ""
        return f"{self.expect['type'].replace('_', ' ').capitalize()} ({given}){rows}."
