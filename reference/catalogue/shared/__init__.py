"""What several tasks have in common. With no `task.py`, this folder is no task."""
