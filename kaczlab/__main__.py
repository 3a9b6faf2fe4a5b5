"""`python -m kaczlab` is the `kaczlab` command."""

from kaczlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
