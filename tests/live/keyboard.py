"""A user without a mouse, who gets everywhere with the Tab key."""

from playwright.sync_api import expect

MOST_TABS = 300
# Which way the focus must go. A searchable list has a text box of its own in place of the <select>.
WAY = """target => {
    const goal = target.tomselect?.focus_node ?? target, now = document.activeElement;
    if (!goal.isConnected) return "replaced";
    if (goal === now) return "";
    return goal.compareDocumentPosition(now) & Node.DOCUMENT_POSITION_FOLLOWING ? "Shift+Tab" : "Tab";
}"""


class Keyboard:
    def __init__(self, page):
        self.page, self.keys = page, page.keyboard

    def reach(self, target):
        element = target.element_handle()
        for _ in range(MOST_TABS):
            if not (key := element.evaluate(WAY)):
                return
            if key == "replaced":
                element = target.element_handle()
            else:
                self.keys.press(key)
        raise AssertionError(f"The Tab key does not reach {target}")

    def press(self, name, role="button", within=None):
        self.reach((within or self.page).get_by_role(role, name=name, exact=isinstance(name, str)).first)
        self.keys.press("Space" if role in ("checkbox", "radio") else "Enter")

    def go(self, name, role="link"):
        with self.page.expect_navigation():
            self.press(name, role)

    def submit(self, name):
        self.go(name, "button")

    def fill(self, **typed):
        """Each field by its name, in the order given. In a list, the text picks an option."""
        for name, text in typed.items():
            self.enter(self.page.locator(f"[name={name}]"), text)

    def enter(self, field, text):
        self.reach(field)
        self.keys.type(text)
        if field.evaluate("field => Boolean(field.tomselect)"):
            expect(self.page.locator(".dropdown-active .option.active")).to_contain_text(text)
            self.keys.press("Enter")
