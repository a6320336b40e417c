"""Builds uploads in the forms that students bring."""

import io
import json
import zipfile


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = name if isinstance(name, zipfile.ZipInfo) else zipfile.ZipInfo(name)
            archive.writestr(entry, content, method)
    return buffer.getvalue()


def zipped_with_raw_name(name, content):
    """As tools that do not mark their names' encoding write it."""
    stand_in = "#" * len(name)
    return zipped({stand_in: content}).replace(stand_in.encode(), name)


def notebook(*cells, language="python", outputs=()):
    code = [
        {"cell_type": "code", "outputs": list(outputs), "source": text.splitlines(keepends=True)}
        for text in cells
    ]
    document = {
        "cells": [{"cell_type": "markdown", "source": "# Отчёт"}, *code],
        "metadata": {"kernelspec": {"language": language}},
        "nbformat": 4,
    }
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def old_notebook(*cells):
    code = [{"cell_type": "code", "input": text, "prompt_number": 7} for text in cells]
    return json.dumps({"nbformat": 3, "worksheets": [{"cells": code}]}).encode()
