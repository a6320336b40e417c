"""Forming, changing and parting teams. Each change holds the lab's lock, as an upload does."""
