"""A case file as tables and forms, and the changes that they make to its text. Nothing here knows of a browser."""
