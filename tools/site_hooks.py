"""MkDocs hooks, so that the pages can stay plain Markdown."""


def on_page_markdown(markdown, **_):
    """The tests read "sh fails" as a command that must exit with 1. MkDocs takes one word after a fence."""
    return markdown.replace("```sh fails", "```sh")
