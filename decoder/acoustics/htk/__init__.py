"""HTK models, as text or in the binary form of Julius."""
