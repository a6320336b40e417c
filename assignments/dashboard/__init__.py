"""What the staff see of a whole class. Reads only."""
