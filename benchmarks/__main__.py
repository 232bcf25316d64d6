import sys
from importlib import import_module

NAMES = ("speed", "unkind", "growth", "harness", "certificates", "reading", "segment")
# Only when asked for.
LONG = (
    "hiding",
    "rare",
    "models",
    "models_at_size",
    "specs",
    "reach",
    "searched",
    "fixed_k",
    "agreement",
    "solvers",
    "libraries",
    "published",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES + LONG:
            sys.exit(f"unknown benchmark {name}: use {', '.join(NAMES + LONG)}")
        import_module(f"benchmarks.{name}").main()
