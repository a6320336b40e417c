"""Everything that a person reads exists in Russian and Ukrainian, with the same figures in it."""

import re
import shutil

import polib
import pytest

from reference.catalogue import all_tasks
from reference.text import say
from reference.translation import catalogue_file, translator
from scripts.update_messages import ROOT, TRANSLATED, sentences, update_interface
from tests.conftest import absent

each_language = pytest.mark.parametrize("language", TRANSLATED)


def fields(text):
    return set(re.findall(r"\{\w+\}|%\(\w+\)[sd]", text))


def formulas_and_code(statement):
    spans = re.findall(r"```.*?```|\$\$.*?\$\$|\$.*?\$|`.*?`", statement, re.DOTALL)
    return {re.sub(r"\\text\{.*?\}|\s", "", span) for span in spans}


@each_language
def test_statements_keep_their_formulas_and_code(language):
    for task in all_tasks():
        english, translated = task.statement(), task.statement(language)
        assert re.search("[а-я]{4}", translated), task.slug
        assert formulas_and_code(translated) == formulas_and_code(english), task.slug


def test_every_sentence_of_the_grader_is_translated():
    for slug, templates in sentences().items():
        for language in TRANSLATED:
            entries = polib.pofile(str(catalogue_file(language, slug))).translated_entries()
            translated = {entry.msgid: fields(entry.msgstr) for entry in entries}
            assert translated == {each: fields(each) for each in templates}, "run make messages"


def test_a_sentence_with_no_translation_stays_in_english():
    assert say("Retired: {n}", n=3).render(translator("uk", "newton")) == "Retired: 3"
    assert translator("fr")("Iterations") == "Iterations" != translator("ru")("Iterations")


def test_every_string_of_the_interface_is_translated_and_compiled(tmp_path):
    if not shutil.which("xgettext"):
        absent("no GNU gettext: install it")
    app = tmp_path / "assignments"
    shutil.copytree(ROOT / "assignments", app, ignore=shutil.ignore_patterns("static"))
    update_interface(app)
    for language in TRANSLATED:
        place = f"locale/{language}/LC_MESSAGES/django"
        catalogue = polib.pofile(str(app / f"{place}.po"))
        assert [entry.msgid for entry in catalogue if not entry.translated()] == []
        for entry in catalogue:
            for text in entry.msgstr_plural.values() or [entry.msgstr]:
                assert fields(text) == fields(entry.msgid_plural or entry.msgid), entry.msgid
        shipped = (ROOT / "assignments" / f"{place}.mo").read_bytes()
        assert (app / f"{place}.mo").read_bytes() == shipped, "run make messages"
