"""Runs the whole grader on one computer: broker, Celery worker and web server."""
