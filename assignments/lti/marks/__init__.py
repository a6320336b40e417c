"""The marks that a platform is owed, and sending them."""
