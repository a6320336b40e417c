import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

from grader.garbage import collect_less_often

collect_less_often()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

application = get_wsgi_application()
# The views take a second to load: not in each process's first request, but once, before the forks.
import_module(settings.ROOT_URLCONF)
gc.freeze()
