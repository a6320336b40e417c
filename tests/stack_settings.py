"""The product's settings for a site that a test starts, less a third of a second for each password.

The tests of the README, the package, Compose and upgrades keep the real hasher.
"""

from grader.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
