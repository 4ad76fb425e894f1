"""Results as Plotly figures, which are plain dictionaries, in the units that are being read."""
