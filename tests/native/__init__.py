"""Helpers for the tests that build and run C, C++, R and Rust programs."""
