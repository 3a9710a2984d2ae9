"""Text, figures and JSON, from plain values."""
