from planning.orders.models.line import OrderLine
from planning.orders.models.order import OrderPhoto, WorkOrder, order_code

__all__ = ["OrderLine", "OrderPhoto", "WorkOrder", "order_code"]
