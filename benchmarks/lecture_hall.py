"""The classroom's test for 150 users, on two gunicorn workers, with a connection a request as nginx makes."""

from collections.abc import Iterator

from benchmarks.classroom import lesson
from benchmarks.results import Result, main
from benchmarks.serving import served_by_workers

USERS, WORKERS = 150, 2


def run(quick: bool) -> Iterator[Result]:
    with served_by_workers(WORKERS) as server:
        yield from lesson(server, USERS, 6 if quick else 30, is_proxied=True)


if __name__ == "__main__":
    main(run)
