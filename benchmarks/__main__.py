"""`python -m benchmarks [NAME...]` runs `main` in each bench_NAME.py, one after another."""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks.measuring import missed

known = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No benchmark is called {unknown.pop()}. There are: {', '.join(known)}.")
for name in sys.argv[1:] or known:
    print(f"\n== {name}", flush=True)
    import_module(f"benchmarks.bench_{name}").main()
sys.exit(f"\nMissed: {'; '.join(missed)}" if missed else 0)
