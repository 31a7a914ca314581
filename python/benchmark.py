"""Times from SymPy expressions to SymPy expressions, and from strings to strings, beside SymPy and grobx.

    python benchmark.py

grobx is timed if it is installed. Each call gets a process of its own, so that SymPy's cache helps none.
"""

import importlib.util
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from typing import Any

import sympy

import escalier

SECONDS_ALLOWED = 20


def cyclic(n: int) -> tuple[list[Any], list[Any]]:
    x = list(sympy.symbols(f"x:{n}"))
    return [sum(sympy.prod((x * 2)[i : i + k]) for i in range(n)) for k in range(1, n)] + [sympy.prod(x) - 1], x


def katsura(n: int) -> tuple[list[Any], list[Any]]:
    x = list(sympy.symbols(f"x:{n + 1}"))
    span = range(-n, n + 1)
    products = [sum(x[abs(i)] * x[abs(k - i)] for i in span if abs(k - i) <= n) - x[k] for k in range(n)]
    return [sum(x[abs(i)] for i in span) - 1, *products], x


def contenders(polys: list[Any], gens: list[Any], modulus: int) -> dict[str, Callable[[], Any]]:
    options: dict[str, Any] = {"order": "grevlex"} | ({"modulus": modulus} if modulus else {})
    texts = [str(f).replace("**", "^") for f in polys]
    names = [str(gen) for gen in gens]
    found: dict[str, Callable[[], Any]] = {
        "escalier": lambda: escalier.groebner(polys, *gens, threads=1, **options),
        "SymPy": lambda: sympy.groebner(polys, *gens, **options).exprs,
        "escalier, strings": lambda: escalier.groebner(texts, *names, threads=1, **options),
    }
    if importlib.util.find_spec("grobx"):
        import grobx

        def by_grobx(texts: list[str]) -> list[str]:
            system = f"{','.join(names)}\n{modulus}\n{','.join(texts)}"
            return str(grobx.groebner(system, order="grevlex", threads=1).basis).strip("[]:\n").split(",")

        found["grobx"] = lambda: [sympy.sympify(f) for f in by_grobx([str(f).replace("**", "^") for f in polys])]
        found["grobx, strings"] = lambda: by_grobx(texts)
    return found


def seconds(call: Callable[[], Any]) -> str:
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def timed() -> None:
        start = time.perf_counter()
        call()
        sender.send(time.perf_counter() - start)

    process = context.Process(target=timed)
    process.start()
    result = f"{receiver.recv():.3g}" if receiver.poll(SECONDS_ALLOWED) else f"> {SECONDS_ALLOWED}"
    process.kill()
    return result


def delay_of_ctrl_c() -> float:
    polys, gens = cyclic(10)
    ideal = escalier.Ideal(polys, *gens, modulus=32003)
    sent = []

    def interrupt() -> None:
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Timer(1, interrupt).start()
    try:
        ideal.basis()
    except KeyboardInterrupt:
        pass
    return time.perf_counter() - sent[0]


def main() -> None:
    cases = [(cyclic, 5, 0), (katsura, 5, 0), (katsura, 7, 0), (cyclic, 6, 32003), (katsura, 8, 32003)]
    for family, size, modulus in cases:
        times = {name: seconds(call) for name, call in contenders(*family(size), modulus).items()}
        print(f"{family.__name__} {size} in characteristic {modulus}: {times}", flush=True)
    print(f"Ctrl-C takes {1000 * delay_of_ctrl_c():.0f} ms")


if __name__ == "__main__":
    main()
