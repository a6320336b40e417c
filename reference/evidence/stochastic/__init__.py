"""The proposals, chains and batches of a random method."""
