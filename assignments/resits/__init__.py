"""The same task again, with its own dates, attempts and hidden cases."""
