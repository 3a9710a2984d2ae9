"""From what users pass to what the core reads: arrays, grids, laws and options."""
