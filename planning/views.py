from typing import Any

from core.views.base import ListPage
from inspections.filters import DefectFilters
from planning import queries, tables


class RepairList(ListPage):
    filterset_class = DefectFilters
    template_name = "planning/repair_list.html"

    def rows(self) -> Any:
        return queries.ranked_repairs()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        page = context["page_obj"]
        return context | {
            "repairs": list(queries.priced(page, page.start_index())),
            "backlog": queries.backlog(self.get_queryset()),
            "notes": [tables.RANKING, tables.PLACEHOLDERS],
        }
