from typing import Any

from core.access import Action, may
from core.views.base import ListPage
from planning import queries, tables
from planning.filters import RepairFilters


class RepairList(ListPage):
    filterset_class = RepairFilters
    template_name = "planning/repair_list.html"

    def rows(self) -> Any:
        return queries.ranked_repairs()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        page = context["page_obj"]
        repairs = list(queries.priced(page, page.start_index()))
        orderable = {
            repair.defect.pk
            for repair in repairs
            if may(self.request.user, Action.ORDER_WORK, repair.defect.asset.site_id)
            and not repair.order
        }
        return context | {
            "repairs": repairs,
            "orderable": orderable,
            "backlog": queries.backlog(self.get_queryset()),
            "notes": [tables.RANKING, tables.SCHEMES, tables.TWICE, tables.PLACEHOLDERS],
        }
