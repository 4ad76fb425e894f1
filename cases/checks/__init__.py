"""The errors and warnings that concern a case as a whole. Those of one load or law are in its own file."""
