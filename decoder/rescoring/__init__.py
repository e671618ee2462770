"""A second opinion: a sequence model scores the grammar's candidates as text."""
