import pytest

from assignments.markup import render_markdown


@pytest.mark.parametrize(
    "source",
    [
        "<marquee>",
        "$<marquee>$",
        "$$<marquee>$$",
        "a $$<marquee>$$ b",
        '$$x$$ ("><marquee>)',
        "```python\n<marquee>\n```",
        '```"><marquee>\n<marquee>\n```',
    ],
)
def test_html_stays_text(source):
    rendered = render_markdown(source)
    assert "marquee" in rendered
    assert "<marquee" not in rendered


def test_links_run_no_script_and_images_are_not_fetched():
    assert "<a" not in render_markdown("[x](javascript:alert(1))")
    assert "<img" not in render_markdown("![x](/picture.png)")


def test_formulas_are_not_read_as_markdown():
    rendered = render_markdown("$a_1 * b_1 * c$\n\n$$\nx_{k+1} \\\\ y\n$$")
    assert '<span class="math inline">a_1 * b_1 * c</span>' in rendered
    assert '<div class="math block">\nx_{k+1} \\\\ y\n</div>' in rendered


def test_tables_are_aligned_without_inline_style():
    rendered = render_markdown("| n |\n|--:|\n| 1 |")
    assert '<td class="align-right">1</td>' in rendered
    assert "style=" not in rendered
