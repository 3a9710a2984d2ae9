"""From curves to a band: one module for each design, and the steps that they share."""
