"""The course that the `dashboard` benchmark builds, and the pages that it asks for."""
