"""Where things are: the strata between boreholes, the groundwater, footprints and earthworks."""
