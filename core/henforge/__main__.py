"""`python -m henforge` is the `henforge` command."""

from henforge._cli.program import main

if __name__ == "__main__":
    main()
