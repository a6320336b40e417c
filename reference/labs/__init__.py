"""What a lab adds to tasks: individual variants, typed numbers, and labs ready to publish."""
