#!/usr/bin/env python
"""The command line in a checkout; installed, it is called `menuplanning`."""

from menuplanning.cli import main

if __name__ == "__main__":
    main()
