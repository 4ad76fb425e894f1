"""`python -m softground`."""

from .cli.main import main

main()
