"""What a Sphinx model does about noise, rooms, chimes, narrow bands and short words."""
