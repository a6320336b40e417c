"""Statements and code as HTML. Whatever HTML the source holds comes out as text."""

from functools import lru_cache

from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer


def highlight_python(source: str) -> SafeString:
    return SafeString(highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)).rstrip("\n"))


@lru_cache(maxsize=256)
def render_markdown(source: str) -> SafeString:
    """Formulas stay TeX, in elements of class `math`, for KaTeX to typeset in the browser."""
    return SafeString(_PARSER.render(source))


def _highlight_fence(source: str, language: str, _attributes: str) -> str:
    return highlight_python(source) if language in ("python", "py") else ""


def _align_by_class(state: StateCore) -> None:
    """The parser aligns cells with style attributes, which a strict security policy blocks."""
    for token in state.tokens:
        if style := token.attrs.pop("style", None):
            token.attrSet("class", str(style).replace("text-align:", "align-"))


def _build_parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "highlight": _highlight_fence})
    # An image would be fetched from whichever host the statement names.
    parser.enable("table").disable("image")
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True)
    parser.core.ruler.push("align_by_class", _align_by_class)
    parser.add_render_rule(
        "table_open", lambda *_: '<div class="scroll"><table class="table bare">'
    )
    parser.add_render_rule("table_close", lambda *_: "</table></div>")
    return parser


_PARSER = _build_parser()
