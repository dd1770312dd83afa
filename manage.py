#!/usr/bin/env python3
"""The checkout's form of the `tillhouse` command."""

from backoffice.cli import main

if __name__ == "__main__":
    main()
