"""The compiled solver. It sees plain arrays in m, day and kPa, and knows no file and no particular law."""
