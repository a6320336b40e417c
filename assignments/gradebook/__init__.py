"""A course's scores as a file for people, Moodle or Canvas."""
