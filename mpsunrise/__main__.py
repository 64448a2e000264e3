"""`python -m mpsunrise`."""

from mpsunrise.cli import main

if __name__ == "__main__":
    main()
