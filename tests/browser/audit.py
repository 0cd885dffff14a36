"""Follows links to one page of every kind, and has axe-core check each."""

from collections import deque
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
# A row that differs from an earlier one in its words alone would only take time.
DROP_REPEATED_ROWS = """() => {
  for (const list of document.querySelectorAll("tbody, select")) {
    const seen = new Set();
    for (const row of [...list.children]) {
      const shape = [row, ...row.querySelectorAll("*")]
        .map((each) => [each.tagName, each.getAttribute("class"), !each.textContent.trim()]).join();
      if (seen.has(shape) && !row.querySelector("[id]")) row.remove();
      seen.add(shape);
    }
  }
}"""
LINKS = """() => [...document.querySelectorAll("a[href^='/']")]
  .map((link) => link.getAttribute("href"))"""
MAPS_DRAWN = "() => !document.querySelector('.map[data-source]:not([data-drawn])')"


def violations(page):
    page.wait_for_load_state()
    page.wait_for_function(MAPS_DRAWN)
    page.evaluate(DROP_REPEATED_ROWS)
    options = {"runOnly": RULES, "resultTypes": ["violations"]}
    return [
        f"{rule['id']} at {urlsplit(page.url).path}: {node['html'][:200]}: {node['failureSummary']}"
        for rule in Axe().run(page, options=options).response["violations"]
        for node in rule["nodes"][:3]
    ]


def crawl(page):
    """Open one page of each route that links lead to, and yield the route's name."""
    waiting, seen = deque(["/"]), set()
    while waiting:
        url = waiting.popleft()
        route = resolve(urlsplit(url).path)
        is_file = any(word in str(route.route) for word in ("format", "rendition", "toml"))
        is_apart = route.namespace in ("admin", "api") or route.view_name == "field:app"
        if is_file or is_apart or route.view_name in seen:
            continue
        seen.add(route.view_name)
        page.goto(url)
        waiting.extend(page.evaluate(LINKS))
        yield route.view_name
