"""English, whose numerals and library are written by hand and go furthest."""
