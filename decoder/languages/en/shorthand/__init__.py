"""What catalogues write in short: fractions, units, dimensions and sizes."""
