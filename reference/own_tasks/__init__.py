"""Tasks that instructors make: their stored definition, and the `Task` that it stands for."""
