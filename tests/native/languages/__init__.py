"""One table of cases, and a runner that puts it to each language."""
