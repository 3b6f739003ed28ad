from lifeyears.threads import THREADS, in_threads


def test_results_come_in_order_and_parts_are_taken_only_as_they_are_needed():
    parts = iter(range(100))
    results = in_threads(lambda part: -part, parts)
    assert next(results) == 0
    assert next(parts) == THREADS + 1
    assert list(results) == [-part for part in range(1, 100) if part != THREADS + 1]
