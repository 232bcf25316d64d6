import sys
from importlib import import_module

NAMES = ("speed", "unkind", "growth")

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"unknown benchmark {name}: use {', '.join(NAMES)}")
        import_module(f"benchmarks.{name}").main()
