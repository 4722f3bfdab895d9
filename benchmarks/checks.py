"""The share of a command's time that goes into checking its answer, without the time to start Python.

python -m benchmarks.checks draw FILE... -o out.pdf --fit 77
"""

import contextlib
import io
import sys
import time

import phylolayers._api.concordance
import phylolayers._api.drawing  # noqa: F401
from phylolayers._cli import main


class Clock:
    seconds, running = 0.0, False

    def timed(self, check):
        def run(*given, **more):
            if self.running:
                return check(*given, **more)
            self.running, started = True, time.perf_counter()
            try:
                return check(*given, **more)
            finally:
                self.running, self.seconds = False, self.seconds + time.perf_counter() - started

        return run


if __name__ == "__main__":
    clock = Clock()
    for module in [module for name, module in sys.modules.items() if name.startswith("phylolayers.")]:
        for name, value in list(vars(module).items()):
            if name.startswith("check_") and "check" in value.__module__:
                setattr(module, name, clock.timed(value))
    started = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        status = main(sys.argv[1:])
    seconds = time.perf_counter() - started
    print(f"{clock.seconds:.2f} of {seconds:.2f} s, or {clock.seconds / seconds:.1%}")
    sys.exit(status)
