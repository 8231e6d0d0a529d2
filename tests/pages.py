"""Reading a report without a browser."""

import html
import re


def words_in(path):
    page = path.read_text(encoding="utf-8")
    page = re.sub(r"<(script|style).*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    return " ".join(html.unescape(page).split())
