"""The columns of a stores list and of its movements."""

from wearout.core.base.schema import Role, Schema

_ITEM = Role("item", "Item", "text", required=True, is_id=True)
ITEMS = Schema(
    "stores",
    (
        _ITEM,
        Role("description", "Description", "text"),
        Role("price", "Price", minimum=0, help="Of one unit."),
        Role("lead_time", "Lead time (days)", minimum=0, unit="days", help="From order to delivery."),
        Role("on_hand", "On hand"),
        Role("on_order", "On order", minimum=0),
        Role("reorder_point", "Min", minimum=-1, help="An order goes out when stock and open orders fall to this."),
        Role("up_to", "Max", minimum=0, help="An order brings stock and open orders to this."),
        Role("usage", "Used per year", minimum=0, per="years", help="For an item that has no movements."),
        Role("criticality", "Criticality", "text", help="Critical, insurance, A or yes marks a critical spare."),
        Role("downtime_cost", "Downtime cost per day", minimum=0, per="days", help="Of waiting for one unit."),
        Role("order_cost", "Order cost", minimum=0),
        Role("pack_size", "Pack size", minimum=0),
        Role("order_quantity", "Order quantity", minimum=0, help="Today's, for an item that has no Max."),
    ),
    is_export=True,
)
_DATE, _QUANTITY = Role("date", "Date", "date", required=True), Role("quantity", "Quantity", required=True)
# Issues are positive and returns negative. The history runs from the first date to the last, so a 0 extends it.
MOVEMENTS = Schema("stores", (_ITEM, _DATE, _QUANTITY), is_export=True)

# A file may have a column more than the study keeps.
LIST_FILE = Schema("stores", (*ITEMS.roles, Role("price_unit", "Price unit", minimum=0)), is_export=True)
MOVEMENTS_FILE = Schema("stores", (*MOVEMENTS.roles, Role("kind", "Movement type", "text")), is_export=True)
ANY_FILE = Schema("stores", (*LIST_FILE.roles, *MOVEMENTS_FILE.roles[1:]), is_export=True)
