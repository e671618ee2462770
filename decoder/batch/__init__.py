"""Many recordings, in order, on any executor."""
