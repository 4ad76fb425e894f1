"""From the laboratory to a case."""
