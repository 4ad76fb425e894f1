"""Each result's summary as rows of text, for the terminal and the report."""
