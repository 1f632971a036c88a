"""How the cost of a page grows with the number of stocks, with 200 stored runs."""

from functools import partial

from django.test import Client

from benchmarks.scratch import scratch_installation
from benchmarks.timing import Targets, best_seconds

RUNS = 200


def fetch(client: Client, url: str) -> int:
    """The number of queries that it took."""
    from django.db import connection, reset_queries
    from django.test.utils import CaptureQueriesContext

    reset_queries()  # a full log would count none
    with CaptureQueriesContext(connection) as queries:
        status = client.get(url).status_code
        if status != 200:
            raise SystemExit(f"{url} answered {status}.")
    return len(queries)


def main() -> None:
    targets = Targets()
    with scratch_installation() as user:
        from benchmarks.stored import build, other_pages, result_pages

        client = Client(headers={"Host": "localhost"})
        client.force_login(user)
        few, many = build(user, 200, RUNS), build(user, 2000, RUNS)
        more_queries = 0
        for pages in (result_pages, other_pages):
            for (name, small), large in zip(pages(few).items(), pages(many).values(), strict=True):
                first = best_seconds(partial(fetch, client, small), partial(fetch, client, large), rounds=1)
                times = best_seconds(partial(fetch, client, small), partial(fetch, client, large), rounds=7)
                more_queries += max(0, fetch(client, large) - fetch(client, small))
                what = (
                    f"{name}, {1000 * times[0]:.0f} ms to {1000 * times[1]:.0f} ms (first visit {1000 * first[1]:.0f} "
                    "ms)"
                )
                if pages is result_pages:
                    targets.at_most(what, times[1] / times[0], 2)
                else:
                    print(f"{what}: {times[1] / times[0]:.1f}")
    targets.at_most("Queries added by ten times the stocks", more_queries, 0)
    targets.finish()


if __name__ == "__main__":
    main()
