"""A contest's rules, and who is in its final. `leaderboard` ranks it and holds the final."""
