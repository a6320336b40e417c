"""Commands on a database that has no tables yet, or old ones."""

import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from tests.stack import OPTGRADE, environment

pytestmark = pytest.mark.slow


def first_account(address="instructor@example.com"):
    return ("manage", "createsuperuser", "--no-input", "--email", address)


def refusal(result):
    assert (result.returncode, len(result.stderr.splitlines())) == (1, 1), result.stderr
    return result.stderr


def column(file, query):
    with closing(sqlite3.connect(file)) as database:
        return [value for (value,) in database.execute(query)]


@pytest.fixture
def own_database(tmp_path):
    return tmp_path / "data/optgrade.sqlite3"


def test_commands_that_start_together_make_the_tables_once(optgrade, own_database):
    addresses = ["one@example.com", "two@example.com"]
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda each: optgrade(*first_account(each)), addresses))
    assert [(result.returncode, result.stderr) for result in results] == [(0, "")] * 2
    assert column(own_database, "SELECT email FROM assignments_user ORDER BY 1") == addresses


@pytest.mark.parametrize("words", ["check --deploy", "createsuperuser --help", "help flush"])
def test_a_command_that_needs_no_tables_makes_none(optgrade, own_database, words):
    assert optgrade("manage", *words.split()).returncode == 0
    assert not own_database.exists()


def test_older_tables_are_changed_only_when_asked(optgrade, own_database):
    applied = "SELECT DISTINCT app FROM django_migrations"
    assert optgrade("manage", "migrate", "contenttypes").returncode == 0
    said = refusal(optgrade(*first_account()))
    assert "`optgrade backup FILE`, then `optgrade manage migrate`" in said
    assert optgrade("manage", "shell", "--command", "pass").returncode == 0
    assert column(own_database, applied) == ["contenttypes"]


@pytest.mark.parametrize(
    "words", [first_account(), ("web", "--bind", "127.0.0.1:0"), ("worker",), ("sweeper",)]
)
def test_a_database_that_was_named_is_not_given_tables(optgrade, tmp_path, words):
    named = tmp_path / "named.sqlite3"
    broker = f"redis+socket://{tmp_path}/absent.sock"
    said = refusal(optgrade(*words, DATABASE_URL=f"sqlite:///{named}", REDIS_URL=broker))
    assert "has no tables yet" in said and "`optgrade manage migrate`" in said
    assert column(named, "SELECT name FROM sqlite_master") == []


def test_postgresql_is_left_alone_and_the_remedy_works(optgrade, empty_postgres):
    said = refusal(optgrade(*first_account(), DATABASE_URL=empty_postgres))
    assert "`optgrade manage migrate`" in said
    with psycopg.connect(empty_postgres) as database:
        tables = database.execute("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
        assert tables.fetchall() == []
    for words in (("manage", "migrate"), first_account()):
        assert optgrade(*words, DATABASE_URL=empty_postgres).returncode == 0


def test_a_database_that_is_down_gets_one_line(optgrade, tmp_path):
    absent = f"postgres://optgrade@/optgrade?host={tmp_path}"
    assert "cannot be used" in refusal(optgrade(*first_account(), DATABASE_URL=absent))


@pytest.mark.parametrize(
    "command",
    [(*OPTGRADE, "sweeper"), (sys.executable, "-m", "celery", "--app", "grader.celery", "worker")],
)
def test_background_work_with_no_broker_does_not_wait_for_one(tmp_path, command):
    env = environment({"OPTGRADE_DATA_DIR": tmp_path})
    result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)
    assert "Set REDIS_URL" in refusal(result)
