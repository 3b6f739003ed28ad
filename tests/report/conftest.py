from contextlib import contextmanager

import pytest
from browsing import browser  # noqa: F401

# The data marks in a chart, apart from its axes and legend, that have a size on the screen.
MARKS = """chart => [...chart.querySelectorAll('.role-mark > :is(path, line)')]
    .map(mark => mark.getBoundingClientRect()).filter(box => box.width && box.height).length"""


class Report:
    """A report as a reader has it open."""

    def __init__(self, page):
        self.page = page
        self.settle()

    def settle(self):
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)

    def pick(self, figure, column, label):
        self.page.select_option(f"#{figure} select[name={column}]", label=label)
        self.settle()

    def chosen(self, figure, column):
        return self.page.locator(f"#{figure} select[name={column}] option:checked").text_content()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def table(self, figure):
        return self.page.locator(f"#{figure} tbody tr").evaluate_all(
            "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        )

    def charts(self):
        """The names of the charts, each of which must have drawn something or said why not."""
        marks = {
            figure.get_attribute("id"): figure.evaluate(MARKS)
            for figure in self.page.locator("figure.charted", has_not_text="nothing to show").all()
        }
        assert all(marks.values()), marks
        return set(marks)


@pytest.fixture
def opened(browser):  # noqa: F811
    """Open a report from disk. It may log nothing, and ask for nothing but itself."""

    @contextmanager
    def open_report(file, width=1200, *, whole=True):
        faults = []
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.set_default_timeout(60_000)
        page.on("console", lambda line: faults.append(line.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.url == file.as_uri() or faults.append(asked.url))
        page.goto(file.as_uri())
        if whole:  # Every section at once, as on paper.
            page.add_style_tag(content="main > .away { display: block }")
        yield Report(page)
        page.close()
        assert not faults

    return open_report
