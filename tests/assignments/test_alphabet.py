import unicodedata

import pytest
from django.utils import translation

from assignments.alphabet import alphabetical, sort_key


@pytest.mark.parametrize("language", ["en", "ru", "uk"])
@pytest.mark.parametrize(
    "ordered",
    [
        list("абвгґдеєжзиіїйклмнопрстуфхцчшщьюя"),
        list("АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"),
        ["Альфа", "бета", "Гя", "Ґа", "Єдність", "Ия", "Ікс", "Ія", "Їа", "Йа", "Ядро"],
        ["Егорова", "Елка", "Ёлка", "Елфимова", "Жук"],
        ["Обе", "Об'єкт", "Обʼєм", "Об’їзд", "Обрій"],
        ["Тест Яків", "Тест-Зразок", "Тестова Анна"],
        ["Ångström", "de Sample", "Échantillon", "Ezra", "Łącz", "Lot", "Müster", "Øst", "Zed"],
        ["Ия", "Iванна", "Іда", "Cорока", "Тест"],
        ["КН-2", "кн-9", "КН-10", "КН-10а"],
    ],
)
def test_the_order(language, ordered):
    with translation.override(language):
        assert alphabetical(reversed(ordered)) == ordered
        apart = [unicodedata.normalize("NFD", each) for each in ordered]
        assert alphabetical(reversed(apart)) == apart


@pytest.mark.parametrize(("language", "first"), [("en", "Zed"), ("ru", "Ядро"), ("uk", "Ядро")])
def test_the_readers_own_script_comes_first(language, first):
    with translation.override(language):
        assert alphabetical(["Ядро", "Zed"])[0] == first


def test_every_kind_of_character_has_a_place():
    key = sort_key()
    for code in [*range(0x3000), *range(0x3000, 0x110000, 257)]:
        assert key(f"f{chr(code)}") < key("g")
