"""Sends a page's form back as a browser would, with some fields changed."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self, form_id):
        super().__init__()
        self.form_id, self.inside, self.values = form_id, False, {}
        self.select = self.textarea = None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.inside = given.get("id") == self.form_id
        if not self.inside:
            return
        name, kind = given.get("name"), given.get("type")
        if tag == "input" and name and kind != "submit" and (kind != "checkbox" or "checked" in given):
            self.values.setdefault(name, []).append(given.get("value", "on" if kind == "checkbox" else ""))
        elif tag == "select":
            self.select, self.multiple, self.values[name] = name, "multiple" in given, []
        elif tag == "option" and self.select:
            chosen = self.values[self.select]
            if self.multiple:
                chosen += [given["value"]] * ("selected" in given)
            elif "selected" in given or not chosen:
                chosen[:] = [given["value"]]
        elif tag == "textarea":
            self.textarea, self.values[name] = name, [""]

    def handle_data(self, text):
        if self.textarea:
            self.values[self.textarea][0] += text.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.select = self.textarea = None


def form_values(response):
    """What the admin's change form in this response would send."""
    parser = _Fields(f"{response.context['opts'].model_name}_form")
    parser.feed(response.text)
    return parser.values


def submit(client, url, changes=None):
    """A value of None unticks or leaves out the field."""
    values = form_values(client.get(url)) | (changes or {})
    return client.post(url, {name: value for name, value in values.items() if value is not None})


def page_of(row, view="change"):
    return f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/{view}/"


def act_on(client, rows, action, **answers):
    meta = rows[0]._meta
    values = {"action": action, "_selected_action": [row.pk for row in rows], **answers}
    return client.post(f"/admin/{meta.app_label}/{meta.model_name}/?show=all", values, follow=True)
