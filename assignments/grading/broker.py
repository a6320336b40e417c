"""A direct line to the broker, for what is no message to a worker."""

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

TIMEOUT_SECONDS = 1
FAULTS = (redis.RedisError, ValueError)


def broker_client() -> redis.Redis:
    """Gives up soon on a frozen broker. Raises `ValueError` if the address is not Redis's."""
    url = settings.CELERY_BROKER_URL.replace("redis+socket://", "unix://", 1)
    return redis.Redis.from_url(
        url.replace("virtual_host=", "db="),
        socket_timeout=TIMEOUT_SECONDS,
        socket_connect_timeout=TIMEOUT_SECONDS,
        retry=Retry(NoBackoff(), 0),
    )


def broker_answers() -> bool:
    try:
        with broker_client() as client:
            return bool(client.ping())
    except FAULTS:
        return False
