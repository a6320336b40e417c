"""Catalogue tasks published to a course."""
