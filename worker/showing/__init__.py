"""How a report is laid out, alike on a page and in a terminal."""
