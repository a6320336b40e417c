"""A class's submissions as one zip."""
