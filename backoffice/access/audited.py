"""Which models are configuration. Every model is in one of the two lists, and a test sees to that."""

CONFIGURATION: dict[str, tuple[str, ...]] = {
    "backoffice.access": (),
    "backoffice.authenticator": (
        *("name", "confirmed", "step", "t0", "digits", "tolerance", "drift", "last_t", "created_at"),
        *("last_used_at", "throttling_failure_timestamp", "throttling_failure_count"),
    ),
    "backoffice.person": (*("last_login", "date_joined", "is_staff", "groups", "user_permissions"),),
    "backoffice.token": ("created_at",),
    "fiscal.account": (),
    "fiscal.operator": (),
    "fiscal.plu": (),
    "fiscal.printer": (),
    "fiscal.store": (),
}
"""Each with its fields that nobody decides, which are left out of the audit log."""

RECORDS = {
    "backoffice.change",
    "backoffice.installation",
    "backoffice.schedulerbeat",
    "backoffice.upload",
    "fiscal.device",
    "fiscal.document",
    "fiscal.documentline",
    "fiscal.documentpayment",
    "fiscal.documentvat",
    "fiscal.feedentry",
    "fiscal.feedhead",
    "fiscal.job",
    "fiscal.lease",
    "fiscal.programmedplu",
    "fiscal.restoration",
}
"""What happened, and what the workers know. Writing these costs no audit query."""

OPEN_TO_ALL_STORES = {"fiscal.plu"}
"""Of the changes that belong to no one store, only these are shown to others than admins."""
