"""LTI 1.3: a platform, such as Moodle or Canvas, signs people in and is sent their marks."""
