"""What lies between `Decoder` and the search: binding, judging, rescoring and building results."""
