"""Gates that add a Boolean function to other lines."""
