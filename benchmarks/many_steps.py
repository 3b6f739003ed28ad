"""Projects of many surveys, in one command and on Dask's workers. Name parts to pick."""

from pathlib import Path

from benchmarks.measuring import LIFEYEARS, cost_of, report, run_parts
from benchmarks.small_projects import write_small_project
from benchmarks.surveys import SURVEYS, Bench


def small_surveys(folder: Path) -> None:
    few, many = (
        cost_of(LIFEYEARS, "run", write_small_project(folder / str(count), count, people=2000))
        for count in (30, 300)
    )
    ratio = many.seconds / few.seconds
    measured = f"{ratio:.1f} times: {many}, against {few}"
    report("300 surveys of 2,000 people, over 30", measured, "10 times", ratio <= 10)


def workers(folder: Path) -> None:
    """Each worker has one thread for steps, but a step's own threads may use every core."""
    from distributed import LocalCluster

    bench, seconds = Bench(folder, 1), []
    for count in (1, 2):
        project = bench.project(bench.blocks(SURVEYS, bench.people), SURVEYS)
        with LocalCluster(
            n_workers=count,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            memory_limit=0,
            local_directory=folder,
        ) as cluster:
            cost = cost_of(LIFEYEARS, "run", project, "--scheduler", cluster.scheduler_address)
        seconds.append(cost.seconds)
    one, two = seconds
    measured = f"{one / two:.2f} times as fast: {two:.0f} s, against {one:.0f} s"
    report(f"Two Dask workers on {SURVEYS} surveys, over one", measured, "1.6", one / two >= 1.6)


def processes(folder: Path) -> None:
    """If each step's process built the job again, a step would cost more in a larger project."""
    each = []
    for count in (10, 50):
        project = write_small_project(folder / str(count), count, people=2000)
        seconds = cost_of(LIFEYEARS, "run", project, "--executor=multiprocess").seconds
        each.append(seconds / len(list(project.glob(".lifeyears/tables/*/*"))))
    measured = f"{each[1]:.2f} s with 50 surveys, against {each[0]:.2f} s with 10"
    report("A step under `--executor multiprocess`", measured, "no growth", each[1] <= each[0])


if __name__ == "__main__":
    run_parts(small_surveys, processes, workers)
