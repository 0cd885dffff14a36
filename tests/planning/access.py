RESTRICTED = {}
READ_BY_ALL = "planning:repairs api:repair-list api:repair-total"
