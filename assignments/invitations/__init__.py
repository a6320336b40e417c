"""One-time links that let people into their accounts."""
