import pytest
from django import forms

from assignments.pages.forms import LongSelect


@pytest.mark.parametrize("value", [None, "", 2, '"<b>', "absent"])
def test_it_has_the_markup_of_the_usual_one(value):
    choices = [("", "All"), (2, "Two's"), ('"<b>', "<i>&")]
    ours, usual = (kind({"class": "wide"}, choices) for kind in (LongSelect, forms.Select))
    assert ours.render("x", value, {"id": "y"}) == usual.render("x", value, {"id": "y"})
