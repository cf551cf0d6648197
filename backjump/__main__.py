"""`python -m backjump`"""

from backjump.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
