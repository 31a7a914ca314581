"""Limits, interrupts, progress, threads and forks."""

import _thread
import multiprocessing
import subprocess
import sys
import threading
import time

import pytest
from sympy import cos, pi, sin, sqrt
from sympy.abc import x, y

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


@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_a_fork_takes_over_the_basis_that_a_thread_of_its_parent_was_computing():
    is_computing, may_end = threading.Event(), threading.Event()
    ideal = cyclic(8, modulus=32003, threads=1, progress=lambda _: (is_computing.set(), may_end.wait()))
    parent = threading.Thread(target=ideal.basis)
    parent.start()
    is_computing.wait()
    view = ideal.with_limits(progress=None, timeout=120)
    child = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(len(view.basis()) != 372))
    child.start()
    child.join()
    may_end.set()
    parent.join()
    assert child.exitcode == 0


def test_a_view_keeps_the_limits_that_it_does_not_name():
    with pytest.raises(TimeLimitError):
        endless(timeout=0.1).with_limits(threads=1).basis()
    ideal = cyclic(6, memory=1000)
    with pytest.raises(MemoryLimitError):
        ideal.with_limits(threads=1).basis()
    assert ideal.with_limits(memory=None).degree() == 156


@pytest.mark.parametrize("number", [cos(pi / 7) + sin(pi / 9) * y, sum(sqrt(p) * y**p for p in (2, 3, 5, 7, 11, 13))])
def test_the_timeout_covers_the_search_for_a_number_field(number):
    before = set(threading.enumerate())
    with pytest.raises(TimeLimitError):
        Ideal([x - number, y - sin(pi / 11) - cos(pi / 13)], x, y, timeout=0.5)
    for thread in set(threading.enumerate()) - before:
        thread.join()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
@pytest.mark.parametrize(("size", "megabytes"), [(12, 120), (12, 250), (8, 50)])
def test_a_ulimit_raises_an_exception(size, megabytes):
    """Cyclic 8 fits, but its terms as Python's objects do not. The option asks for expressions."""
    program = f"""
import resource, sympy, escalier
ideal = escalier.Ideal({cyclic(size).generators()}, modulus=32003, expand=True)
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + ({megabytes} << 20), -1))
try:
    ideal.basis()
except escalier.MemoryLimitError:
    print(escalier.groebner(["2x - 1"]))
"""
    assert subprocess.check_output([sys.executable, "-I", "-c", program], text=True) == "['x-1/2']\n"
