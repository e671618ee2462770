"""The readers of grammar files. Each lowers its format to the same plain rules."""
