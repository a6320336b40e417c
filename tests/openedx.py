"""Open edX's own LTI views, with the rest of its LMS replaced by one course of one unit.

It runs in the environment that `make install-openedx` builds, and imports nothing of optgrade:

    .venv-openedx/bin/python tests/openedx.py PORT TOOL_URL DATABASE_FILE
"""

import sys
from types import SimpleNamespace

import django
from django.conf import settings
from django.core.management import call_command
from django.http import HttpResponse, JsonResponse
from django.urls import include, path
from django.utils.html import format_html

COURSE = "course-v1:Sample+OPT+1"
UNIT = "block-v1:Sample+OPT+1+type@lti_consumer+block@unit"
MEMBERS = 120
WEIGHT = 10

gradebook, log, outage, urlpatterns = {}, [], SimpleNamespace(is_on=False), []


def watch(get_response):
    def middleware(request):
        is_service = request.path.startswith("/api/")
        response = (
            HttpResponse(status=503) if is_service and outage.is_on else get_response(request)
        )
        if is_service:
            log.append([request.get_full_path(), response.status_code])
        return response

    return middleware


def configure(url, database):
    contrib = ("auth", "contenttypes", "sessions", "staticfiles")
    settings.configure(
        SECRET_KEY="for tests only",
        ALLOWED_HOSTS=["localhost"],
        ROOT_URLCONF=__name__,
        INSTALLED_APPS=[*(f"django.contrib.{x}" for x in contrib), "config_models", "lti_consumer"],
        MIDDLEWARE=[
            f"{__name__}.watch",
            "django.contrib.sessions.middleware.SessionMiddleware",
            "django.contrib.auth.middleware.AuthenticationMiddleware",
            "edx_django_utils.cache.middleware.RequestCacheMiddleware",
        ],
        TEMPLATES=[
            {"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}
        ],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": database}},
        # Tables straight from the models, in a fraction of the time.
        MIGRATION_MODULES=dict.fromkeys([*contrib, "config_models", "lti_consumer"]),
        DEFAULT_AUTO_FIELD="django.db.models.AutoField",
        STATIC_URL="/static/",
        LOGGING_CONFIG=None,
        LMS_ROOT_URL=url,
        PLATFORM_NAME="Sample Open edX",
        FEATURES={},
        USAGE_ID_PATTERN=r"(?P<usage_id>block-v1:[^/]+)",
    )
    django.setup()
    call_command("migrate", run_syncdb=True, verbosity=0)


def stand_in_for_the_lms():
    from lti_consumer.plugin import compat, views

    def keep(user, share, maximum, comment):
        gradebook[user] = share * maximum

    def members(course):
        roles = ["instructor", *["student"] * (MEMBERS - 1)]
        return {n: {"id": n, "external_id": f"user-{n}", "roles": [x]} for n, x in enumerate(roles)}

    unit = SimpleNamespace(
        lti_1p3_passport_id=None,
        display_name="Unit",
        context_id=COURSE,
        weight=WEIGHT,
        has_score=True,
        is_past_due=lambda: False,
        max_score=lambda: WEIGHT,
        scope_ids=SimpleNamespace(usage_id=UNIT),
        set_user_module_score=keep,
    )
    compat.load_enough_xblock = compat.load_block_as_user = lambda location: unit
    compat.get_user_from_external_user_id = str
    compat.user_has_studio_write_access = lambda *args: True
    compat.get_course_members = members
    compat.merge_course_forum_roles = lambda *args: None
    views.LtiNrpsContextMembershipViewSet.attach_external_user_ids = lambda *args: None


def add_the_tool(tool):
    from lti_consumer.models import LtiConfiguration
    from opaque_keys.edx.keys import UsageKey

    config = LtiConfiguration.objects.create(
        version=LtiConfiguration.LTI_1P3,
        config_store=LtiConfiguration.CONFIG_ON_DB,
        location=UsageKey.from_string(UNIT),
        lti_1p3_oidc_url=f"{tool}/lti/login/",
        lti_1p3_launch_url=f"{tool}/lti/launch/",
        lti_advantage_enable_nrps=True,
        lti_advantage_deep_linking_enabled=True,
        lti_advantage_deep_linking_launch_url=f"{tool}/lti/launch/",
    )
    config.lti_1p3_passport.lti_1p3_tool_keyset_url = f"{tool}/lti/keys/"
    config.lti_1p3_passport.save()
    return config


def add_routes(config):
    from lti_consumer.data import Lti1p3LaunchData

    def launch(request, user):
        """A page that holds the launch in a frame, or with ?window a link to it."""
        is_picking, item = "pick" in request.GET, config.ltidlcontentitem_set.first()
        data = Lti1p3LaunchData(
            user_id=user,
            external_user_id=f"user-{user}",
            user_role="student" if user else "instructor",
            config_id=config.config_id,
            resource_link_id=UNIT,
            context_id=COURSE,
            context_title="Sample Open edX course",
            message_type="LtiDeepLinkingRequest" if is_picking else "LtiResourceLinkRequest",
            deep_linking_content_item_id=item and not is_picking and item.pk,
        )
        frame = '<iframe src="{}" width="1100" height="800"></iframe>'
        page = '<a href="{}">Open</a>' if "window" in request.GET else frame
        return HttpResponse(
            format_html(page, config.get_lti_consumer().prepare_preflight_url(data))
        )

    def facts(request):
        outage.is_on = {"on": True, "off": False}.get(request.GET.get("outage"), outage.is_on)
        return JsonResponse(
            {
                "client_id": config.lti_1p3_client_id,
                "passport": config.passport_id,
                "items": [each.attributes for each in config.ltidlcontentitem_set.all()],
                "gradebook": gradebook,
                "log": log,
            }
        )

    urlpatterns.append(path("api/", include("lti_consumer.plugin.urls")))
    urlpatterns.extend([path("as/<int:user>/", launch), path("facts/", facts)])


def main(port, tool, database):
    from django.core.servers.basehttp import run
    from django.core.wsgi import get_wsgi_application

    configure(f"http://localhost:{port}", database)
    stand_in_for_the_lms()
    add_routes(add_the_tool(tool))
    run("127.0.0.1", int(port), get_wsgi_application(), threading=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
