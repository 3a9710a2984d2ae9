"""Simulation that says how a band behaves on data like the user's."""
