"""Similar submissions: a list for staff to read, made by a worker."""
