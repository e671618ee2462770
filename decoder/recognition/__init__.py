"""What lies between `Decoder` and the search: binding, judging, and building results."""
