"""A store's own computer, as head office knows it and as it knows itself. See docs/node.md."""

from datetime import timedelta
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fiscal.models.printers import Printer
from fiscal.models.stores import Store

SILENT_AFTER = timedelta(minutes=5)


class NodeState(models.TextChoices):
    INVITED = "invited", _("Invited")
    JOINING = "joining", _("Taking the store over")
    ACTIVE = "active", _("Runs the store")
    RETURNED = "returned", _("Has given the store back")
    REVOKED = "revoked", _("Revoked")


class NodeTrouble(models.TextChoices):
    FORK = "fork", _("Its journal and head office's differ. Entries were set aside.")
    COPY = "copy", _("A copy of its data folder has been started, and has stopped itself.")
    REWRITTEN = "rewritten", _("A past journal entry differs between it and head office.")
    TOO_OLD = "too_old", _("Its release is too old for head office. Upgrade it. It goes on selling.")
    TOO_NEW = (
        "too_new",
        _("Its release is newer than head office's. Upgrade head office. It goes on selling."),
    )
    REFUSED = "refused", _("Head office cannot store what it sends. The web server's log has the cause.")
    CONFIGURATION = "configuration", _("It cannot apply its configuration. Its log has the cause.")
    WITHDRAWN = "withdrawn", _("It had made a VAT change before it heard of the withdrawal.")
    LATE_ENTRIES = "late_entries", _("It has sent entries since it was revoked. They were set aside.")
    NO_WORKER = "no_worker", _("Worker is silent")


class NodeQuerySet(models.QuerySet["Node"]):
    def current(self) -> Self:
        """At most one a store."""
        return self.filter(state__in=(NodeState.INVITED, NodeState.JOINING, NodeState.ACTIVE))


class Node(models.Model):
    """One enrolment, at head office. Change it through `fiscal.node.enrolment`."""

    store_path = "store"
    travels = "nowhere"

    id = models.AutoField(primary_key=True)
    """Chooses its range of ids."""
    store = models.ForeignKey(Store, models.CASCADE, related_name="nodes", verbose_name=_("store"))
    state = models.CharField(_("state"), max_length=8, choices=NodeState, default=NodeState.INVITED)
    invited_at = models.DateTimeField(_("invited"), default=timezone.now)
    invited_by = models.CharField(_("invited by"), max_length=200)
    code_hash = models.CharField(max_length=64, db_index=True, editable=False)
    credential_hash = models.CharField(max_length=64, blank=True, db_index=True, editable=False)
    rolled_at = models.DateTimeField(_("credential made"), null=True)
    roll_wanted = models.BooleanField(_("Roll its credential"), default=False)
    return_wanted = models.BooleanField(_("Take the store back"), default=False)
    joined_at = models.DateTimeField(_("took the store over"), null=True)
    ended_at = models.DateTimeField(_("ended"), null=True)
    ended_by = models.CharField(_("ended by"), max_length=200, blank=True)

    attempt = models.CharField(max_length=32, blank=True)
    """Names the copy that a joining node is making. Empty once head office has taken up work again."""
    replaces_lost = models.BooleanField(default=False)
    """The store was still a revoked node's, so head office's copy may lack its last hours."""
    former_printers = models.JSONField(default=list)
    """The ids of those that have moved to other stores, and that the store's history refers to."""

    session = models.CharField(max_length=32, blank=True)
    """The run of the node's uplink that head office listens to."""
    received = models.PositiveBigIntegerField(default=0)
    received_from = models.CharField(max_length=32, blank=True)
    """The last of the node's `RowChange`s that head office has, and the session that sent it."""

    last_contact = models.DateTimeField(_("last contact"), null=True)
    listening_until = models.DateTimeField(null=True)
    caught_up_at = models.DateTimeField(_("complete until"), null=True)
    backlog = models.PositiveIntegerField(_("rows still to come"), default=0)
    release = models.CharField(_("release"), max_length=40, blank=True)
    configured = models.CharField(max_length=64, blank=True)
    """The stamp of the configuration that it last applied."""
    trouble = models.CharField(_("trouble"), max_length=16, choices=NodeTrouble, blank=True)
    trouble_detail = models.CharField(max_length=1000, blank=True)

    objects = NodeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["store"],
                condition=models.Q(state__in=["invited", "joining", "active"]),
                name="one_node_a_store",
                violation_error_message=_(
                    "The store has a computer. Take the store back, or revoke that one."
                ),
            )
        ]
        verbose_name = _("store computer")
        verbose_name_plural = _("store computers")

    def __str__(self) -> str:
        return f"{self.store.code} #{self.pk}"

    @property
    def is_listening(self) -> bool:
        """Whether a relayed call is worth trying."""
        until = self.listening_until
        return self.state == NodeState.ACTIVE and until is not None and until > timezone.now()

    @property
    def is_silent(self) -> bool:
        last = self.last_contact or self.invited_at
        return self.state == NodeState.ACTIVE and last < timezone.now() - SILENT_AFTER


class SetAside(models.Model):
    """A journal entry that a node sent, and that cannot go into head office's journal."""

    store_path = "store"
    travels = "nowhere"

    node = models.ForeignKey(Node, models.PROTECT, related_name="set_aside", db_index=False)
    store = models.ForeignKey(Store, models.PROTECT, related_name="+", verbose_name=_("store"))
    hash = models.CharField(_("hash"), max_length=64)
    cause = models.CharField(_("why"), max_length=200)
    received_at = models.DateTimeField(_("received"), default=timezone.now)
    entry = models.JSONField()
    """The document's columns as the node sent them, with its `lines`, `vat` and `payments`."""

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["node", "hash"], name="one_entry_set_aside")]
        verbose_name = _("entry set aside")
        verbose_name_plural = _("entries set aside")

    def __str__(self) -> str:
        return f"{self.node} {self.hash[:12]}"


class Standing(models.TextChoices):
    JOINING = "joining", _("Copying the store from head office")
    COPIED = "copied", _("Waiting for head office to confirm")
    ACTIVE = "active", _("Runs the store")
    RETURNED = "returned", _("Has given the store back")
    REVOKED = "revoked", _("Revoked by head office")
    COPY = "copy", _("Stopped, as another copy of this data folder runs the store")


class Membership(models.Model):
    """One row, on a node. An installation without it is a head office."""

    store_path = None
    travels = "nowhere"

    url = models.CharField(_("head office"), max_length=500)
    sealed_credentials = models.TextField(editable=False)
    """The newest first. A head office that was restored from a backup knows only an older one."""
    standing = models.CharField(_("state"), max_length=8, choices=Standing, default=Standing.JOINING)
    enrolment = models.PositiveIntegerField(default=0)
    attempt = models.CharField(max_length=32, blank=True)
    lost_since = models.DateTimeField(null=True)
    """In place of a lost node: until when head office's copy was complete."""
    sessions = models.JSONField(default=list)
    """Each run of the uplink on this folder, with the last `RowChange` at its start."""
    acknowledged = models.PositiveBigIntegerField(default=0)
    """For people, and written now and then. Head office says where to go on."""
    configured = models.CharField(max_length=64, blank=True)
    versions = models.JSONField(default=dict)
    """Of each section of the configuration."""
    marks = models.JSONField(default=dict)
    """By row and column, a hash of what head office last sent for printers and operators."""
    last_contact = models.DateTimeField(_("last contact"), null=True)
    error_code = models.CharField(max_length=40, blank=True)
    error_message = models.TextField(_("error"), blank=True)
    """Why head office cannot be reached, or refuses. Empty while the line is up."""

    def __str__(self) -> str:
        return self.url


class ChainStart(models.Model):
    """On a node: a printer's chain is checked from here on, as earlier entries are another store's."""

    store_path = "printer__store"
    travels = "nowhere"

    printer = models.OneToOneField(Printer, models.CASCADE, primary_key=True, related_name="+")
    sequence = models.PositiveBigIntegerField()
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.sequence)


class RowChange(models.Model):
    """Written by the triggers of `fiscal.node.tracking`. A migration that alters it must drop them first.

    On a node it has each row's last change. At head office it tells that configuration was edited.
    """

    store_path = None
    travels = "nowhere"

    model = models.CharField(max_length=100)
    key = models.CharField(max_length=500)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["model", "key"], name="one_change_a_row")]

    def __str__(self) -> str:
        return f"{self.model} {self.key}"
