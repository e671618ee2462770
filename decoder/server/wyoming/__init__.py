"""Speech to text over the Wyoming protocol, which Home Assistant speaks."""
