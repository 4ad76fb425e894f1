"""How a workbook shows its cells, which calamine does not say: number formats, merges and what is hidden."""
