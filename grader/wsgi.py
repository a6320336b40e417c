import os

from django.core.wsgi import get_wsgi_application

from grader.garbage import collect_less_often

collect_less_often()
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "grader.settings")

application = get_wsgi_application()
