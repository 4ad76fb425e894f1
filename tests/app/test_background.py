"""Work on other threads: its order, and stopping it."""

import asyncio
import threading

import numpy as np
import pytest

import softground as sg
from softground.app.background import Computation
from softground.solver.interrupts import Stop


async def finished(computation):
    while computation.is_busy:
        await asyncio.sleep(0.005)


def test_an_old_result_never_replaces_a_newer_one_and_the_last_good_one_stays():
    async def scenario():
        seen, release, worked = [], threading.Event(), []
        work = Computation(lambda: seen.append(work.result))
        work.ask(1, lambda _: release.wait() and 1)
        for number in (2, 3):
            work.ask(number, lambda _, number=number: worked.append(number) or number)
        release.set()
        await finished(work)
        assert (seen[-1], worked) == (3, [3])
        assert [each for each in seen if each] in ([1, 3], [3])
        work.ask(4, lambda _: sg.load_case("no-such-case"))
        await finished(work)
        assert (work.result, work.answers(4), type(work.error)) == (3, False, sg.InputError)

    asyncio.run(scenario())


def test_a_stop_reaches_the_threads_of_a_study():
    stop, reports = Stop(), []

    def progress(done, total):
        reports.append(done)
        stop.set()

    case, spacings = sg.load_case("staged-embankment"), np.linspace(1, 3, 20_000)
    with pytest.raises(InterruptedError):
        stop.run(lambda: sg.sweep(case, {"drains.spacing": spacings}, progress=progress))
    assert reports[-1] < len(spacings) / 2
    reports.clear()
    stop = Stop()
    with pytest.raises(InterruptedError):
        stop.run(lambda: sg.design(case, {"drains.spacing": (1, 3)}, degree=0.9, at=500, progress=progress))
    assert reports == [0]
