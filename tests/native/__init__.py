"""Helpers for the tests that build and run programs in other languages than Python."""
