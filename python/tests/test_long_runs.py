"""Limits, interrupts, progress, threads and forks."""

import _thread
import multiprocessing
import threading
import time

import pytest

from escalier import Ideal, MemoryLimitError, TimeLimitError


def cyclic(n, **options):
    names = [f"x{i}" for i in range(n)]
    sums = ["+".join("*".join((names * 2)[i : i + k]) for i in range(n)) for k in range(1, n)]
    return Ideal([*sums, "*".join(names) + "-1"], names, **options)


def endless(**options):
    """Cyclic 12 takes days."""
    return cyclic(12, modulus=32003, **options)


def test_ctrl_c_ends_a_run_that_leaves_the_gil_free():
    ideal = endless(timeout=60)
    # The timer's thread needs the GIL.
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        ideal.basis()


def test_limits_have_their_exceptions_and_leave_the_ideal_usable():
    with pytest.raises(TimeLimitError):
        endless(timeout=0.1).basis()
    ideal = cyclic(6, memory=1000)
    with pytest.raises(MemoryLimitError):
        ideal.basis()
    assert ideal.with_limits().degree() == 156


def test_progress_reaches_a_callback_that_may_stop_the_run():
    reports = []
    assert len(cyclic(6, progress=reports.append).basis()) == 45
    assert any("degree" in report for report in reports) and any("primes" in report for report in reports)
    with pytest.raises(ZeroDivisionError):
        endless(progress=lambda report: 1 / 0).basis()


def test_progress_is_shown(capsys, monkeypatch):
    ticks = iter(range(10**9))
    monkeypatch.setattr(time, "monotonic", lambda: next(ticks))
    cyclic(5, modulus=32003, progress=True).basis()
    assert "degree" in capsys.readouterr().err


def degree_of_cyclic_7(modulus):
    return cyclic(7, modulus=modulus).degree()


@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_a_fork_goes_on_without_the_threads_of_its_parent():
    assert degree_of_cyclic_7(None) == 924
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(degree_of_cyclic_7, [None, 32003]).get(timeout=120) == [924, 924]
