"""What an administrator does: registering platforms, and the keys."""
