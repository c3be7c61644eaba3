import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from threadpoolctl import threadpool_info, threadpool_limits

import mirost


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_calls_that_overlap_give_the_host_its_threads_back():
    """The first call to begin is the first to end, so neither can just restore what it found."""
    first_inside, second_inside, seen = threading.Event(), threading.Event(), []

    def call(inside, wait):
        def decoder(blocks):
            next(blocks)
            inside.set()
            wait(30)
            seen.append(blas_threads())
            list(blocks)
            return mirost.Notes()

        recipe = {"extends": "ost", "decoder": decoder}
        mirost.transcribe(np.ones(8000), sample_rate=8000, recipe=recipe)

    # From a thread that then ends, since threadpoolctl would heed no other while that one lives.
    with ThreadPoolExecutor(1) as host:
        limit = host.submit(threadpool_limits, 2).result()
    try:
        first = threading.Thread(target=call, args=(first_inside, second_inside.wait))
        first.start()
        first_inside.wait(30)
        call(second_inside, first.join)
        assert (seen[0], blas_threads()) == ({1}, {2})
    finally:
        with ThreadPoolExecutor(1) as host:
            host.submit(limit.restore_original_limits)
