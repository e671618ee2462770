"""Speech to text over the Wyoming protocol, with the names of a Home Assistant."""
