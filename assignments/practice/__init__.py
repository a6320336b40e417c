"""Work before it is handed in: drafts, and runs on the public cases that cost nothing."""
