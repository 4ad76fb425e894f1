"""Fukuda's classes of soil, by the characteristic size dc in mm."""

FINE_BELOW, COARSE_ABOVE = 1e-3, 1e-2
LIQUEFIABLE = (3e-2, 3e-1)
SOIL_GROUPS = {
    "GW": (2e-1, 1e2),
    "GP": (1e-1, 1e2),
    "SW": (1e-2, 1e-1),
    "SP": (2e-2, 5e-1),
    "S-M": (1e-2, 1e-1),
    "SM": (1e-3, 5e-2),
    "SC": (5e-5, 5e-2),
    "CL": (1e-4, 5e-3),
    "CH": (1e-5, 1e-3),
}
"""The range of dc in each group of the Japanese unified classification (Table 3.3.1)."""
