"""Julius's pair of a .grammar and a .voca file."""
