"""What a reader gets beside a stored report: its words, its plots and the code."""
