"""How cases and results are shown: display units, rows of text, HTML, `help`, and xarray and pandas objects."""
