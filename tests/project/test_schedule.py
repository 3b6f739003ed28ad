import dagster as dg
import pytest
from pydantic import ValidationError

from lifeyears.project.model import Project


@pytest.mark.parametrize(
    "cron", ["0 4 1 * *", "*/15 8-18 * JAN-jun mon,Fri", "@yearly", "0 0 L * *", "0 0 * * 1#2"]
)
def test_dagster_takes_what_the_project_file_takes(cron):
    assert dg.ScheduleDefinition(job_name="job", cron_schedule=Project(refresh=cron).refresh)


@pytest.mark.parametrize(
    "cron",
    [
        *["monthly", "", "0 4 1 *", "60 * * * *", "0 0 0 * *", "*/0 * * * *", "0 0 30 2 *"],
        *["0 0 31 apr,6 *", "0#2 0 * * *", "0 0 1#2 * *", "0 0 * * 1-3#2", "0 0 * * *#2"],
        *["0 0 * * 1#2,3", "0 0 5 * 1#2"],
    ],
)
def test_a_wrong_cron_expression_is_refused(cron):
    with pytest.raises(ValidationError, match="cron expression"):
        Project(refresh=cron)
