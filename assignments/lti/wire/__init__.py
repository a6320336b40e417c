"""What is sent to a platform and read from it."""
