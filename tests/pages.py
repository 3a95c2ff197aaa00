"""Reading a page as its user does."""

import re
from html import unescape
from html.parser import HTMLParser


def text(response):
    """The page's words, without its markup."""
    return re.sub(r"\s+", " ", unescape(re.sub(r"<[^>]*>", " ", response.content.decode())))


class _Inputs(HTMLParser):
    """Follows the HTML standard's rules for the value of a control, and for building a form's entries."""

    def __init__(self):
        super().__init__()
        self.values, self.select, self.textarea = {}, None, None
        self.first_option, self.in_template = None, False

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self.in_template |= tag == "template"
        name = None if "disabled" in attrs or self.in_template else attrs.get("name")
        kind = attrs.get("type", "text")
        if tag == "select":
            self.select, self.first_option = name, [] if "multiple" in attrs else None
        elif tag == "textarea":
            self.textarea = name
        elif tag == "option" and self.select:
            if self.first_option is None:
                self.first_option = [attrs.get("value") or ""]
            if "selected" in attrs:
                self.add(self.select, attrs["value"])
        elif tag == "input" and name and (kind not in ("checkbox", "radio") or "checked" in attrs):
            value = attrs.get("value", "on" * ("checked" in attrs))
            self.add(name, value if kind == "hidden" else re.sub("[\r\n]", "", value))

    def handle_endtag(self, tag):
        self.in_template &= tag != "template"
        if tag == "select":
            if self.select and self.first_option:
                self.values.setdefault(self.select, self.first_option)
            self.select = None

    def handle_data(self, data):
        if self.textarea:
            self.add(self.textarea, data.removeprefix("\n"))
            self.textarea = None

    def add(self, name, value):
        self.values.setdefault(name, []).append(re.sub("\r\n|\r|\n", "\r\n", value))


def inputs(response):
    """What a browser would post from the page, untouched."""
    parser = _Inputs()
    parser.feed(response.content.decode())
    return parser.values


def submit(client, url, **changes):
    """Open a form, alter some fields and post it."""
    return client.post(url, inputs(client.get(url)) | changes)
