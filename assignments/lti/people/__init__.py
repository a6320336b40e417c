"""Which account a platform's person has in a course."""
