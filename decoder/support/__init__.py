"""What every layer may use: files, array types, compiling and optional dependencies."""
