"""The sizes past which a file is refused. docs/cli.md states them."""

FILE_BYTES = 2**30  # For a workbook, also its unpacked size.
LINE_BYTES = 2**25
CELLS = 200_000_000
WORKBOOK_CELLS = 20_000_000
GRID_POINTS = 1_000_000  # Of a grid that curves are interpolated onto.
