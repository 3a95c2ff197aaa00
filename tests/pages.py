"""Reading a page as its user does."""

import re
from html import unescape
from html.parser import HTMLParser


def text(response):
    """The page's words, without its markup."""
    return re.sub(r"\s+", " ", unescape(re.sub(r"<[^>]*>", " ", response.content.decode())))


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = None if "disabled" in attrs else attrs.get("name")
        if tag == "select":
            self.select = name
        elif tag == "textarea":
            self.textarea = name
        elif tag == "option" and self.select and "selected" in attrs:
            self.values.setdefault(self.select, []).append(attrs["value"])
        elif tag == "input" and name and (attrs.get("type") != "checkbox" or "checked" in attrs):
            self.values.setdefault(name, []).append(attrs.get("value", "on" * ("checked" in attrs)))

    def handle_data(self, data):
        if self.textarea:
            self.values[self.textarea], self.textarea = [data.removeprefix("\n")], None


def inputs(response):
    """What a browser would post from the page, untouched."""
    parser = _Inputs()
    parser.feed(response.content.decode())
    return parser.values


def submit(client, url, **changes):
    """Open a form, alter some fields and post it."""
    return client.post(url, inputs(client.get(url)) | changes)
