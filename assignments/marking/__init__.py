"""Marking a lab's parts by hand. An item is one such part of one student's or one team's work."""
