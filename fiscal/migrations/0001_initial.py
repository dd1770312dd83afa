import datetime
import uuid
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import fiscal.alerts.addresses
import fiscal.models.profiles
import fiscal.models.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Printer",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "A code has only Latin letters, digits, hyphens and underscores.",
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                ("driver", models.CharField(max_length=40, verbose_name="driver")),
                (
                    "url",
                    models.CharField(
                        help_text="A serial port, socket://host:port or rfc2217://host:port.",
                        max_length=300,
                        verbose_name="link",
                    ),
                ),
                (
                    "site",
                    models.CharField(
                        default="head-office",
                        help_text="The workers of this site reach the printer.",
                        max_length=40,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "A code has only Latin letters, digits, hyphens and underscores.",
                            )
                        ],
                        verbose_name="site",
                    ),
                ),
                (
                    "active",
                    models.BooleanField(
                        default=True, help_text="A retired printer takes no new jobs.", verbose_name="active"
                    ),
                ),
                ("settings", models.JSONField(blank=True, default=dict, verbose_name="settings")),
                ("sealed_settings", models.TextField(blank=True, editable=False)),
            ],
            options={
                "verbose_name": "printer",
                "verbose_name_plural": "printers",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Heartbeat",
            fields=[
                (
                    "name",
                    models.CharField(
                        max_length=200, primary_key=True, serialize=False, verbose_name="worker"
                    ),
                ),
                ("site", models.CharField(max_length=40, verbose_name="site")),
                ("last_seen", models.DateTimeField(verbose_name="last seen")),
            ],
            options={
                "verbose_name": "worker",
                "verbose_name_plural": "workers",
                "ordering": ["site", "name"],
            },
        ),
        migrations.CreateModel(
            name="ReceiptProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True, verbose_name="name")),
                (
                    "country",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("tax_number", models.CharField(blank=True, max_length=32, verbose_name="tax number")),
                (
                    "header",
                    models.TextField(
                        blank=True,
                        help_text="{store}, {code}, {address} and {tax_number} are filled in for each store.",
                        max_length=1000,
                        validators=[fiscal.models.profiles.validate_placeholders],
                        verbose_name="header",
                    ),
                ),
                (
                    "footer",
                    models.TextField(
                        blank=True,
                        max_length=1000,
                        validators=[fiscal.models.profiles.validate_placeholders],
                        verbose_name="footer",
                    ),
                ),
                ("logo", models.BinaryField(blank=True, default=b"", verbose_name="logo")),
                (
                    "keeps_clock",
                    models.BooleanField(
                        default=True,
                        help_text="Summer time included.",
                        verbose_name="correct the printers' clocks",
                    ),
                ),
            ],
            options={
                "verbose_name": "receipt profile",
                "verbose_name_plural": "receipt profiles",
                "ordering": ["country", "name"],
            },
        ),
        migrations.CreateModel(
            name="Store",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        max_length=40,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z",
                                "A code has only Latin letters, digits, hyphens and underscores.",
                            )
                        ],
                        verbose_name="code",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "country",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                (
                    "time_zone",
                    models.CharField(
                        max_length=64,
                        validators=[fiscal.models.validators.validate_time_zone],
                        verbose_name="time zone",
                    ),
                ),
                (
                    "currency",
                    models.CharField(
                        max_length=3,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{3}\\Z",
                                "A currency is a three-letter code in capitals, such as EUR.",
                            )
                        ],
                        verbose_name="currency",
                    ),
                ),
                (
                    "day_ends_at",
                    models.TimeField(
                        default=datetime.time(0, 0),
                        help_text="Local time. With 04:00, a sale at 01:30 belongs to the day before.",
                        verbose_name="business day ends at",
                    ),
                ),
            ],
            options={
                "verbose_name": "store",
                "verbose_name_plural": "stores",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="SyncCue",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("country", models.CharField(blank=True, max_length=2)),
                ("store_id", models.BigIntegerField(null=True)),
                ("printer_id", models.BigIntegerField(null=True)),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
                ("retry", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("takings", "Takings"),
                            ("foreign_cash", "Foreign cash"),
                            ("sales", "Sales, net of VAT"),
                            ("vat", "VAT due"),
                            ("other_charges", "Other charges, such as tips"),
                            ("returns", "Non-fiscal returns"),
                            ("containers", "Container deposits"),
                            ("cash_transfers", "Cash put in or taken out"),
                            ("unclosed", "Sales awaiting their Z-report"),
                            ("differences", "Differences from Z-reports"),
                            ("earlier", "Sales from before Tillhouse"),
                        ],
                        max_length=16,
                        verbose_name="purpose",
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        blank=True,
                        help_text="Such as PL. Empty is every country.",
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                (
                    "vat",
                    models.CharField(
                        blank=True,
                        help_text="For sales, VAT and returns. Empty is every rate.",
                        max_length=8,
                        validators=[fiscal.models.validators.validate_vat],
                        verbose_name="VAT rate",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("cash", "Cash"),
                            ("card", "Card"),
                            ("debit_card", "Debit card"),
                            ("cheque", "Cheque"),
                            ("voucher", "Voucher"),
                            ("gift_card", "Gift card"),
                            ("coupon", "Coupon"),
                            ("credit", "Credit"),
                            ("account", "Account"),
                            ("transfer", "Transfer"),
                            ("packaging", "Packaging"),
                            ("internal", "Internal"),
                            ("damage", "Damage"),
                            ("health_fund", "Health fund"),
                            ("other", "Other"),
                        ],
                        help_text="For takings. Empty is every method.",
                        max_length=16,
                        verbose_name="payment method",
                    ),
                ),
                (
                    "number",
                    models.CharField(
                        help_text="{store} in it becomes the store's code.",
                        max_length=64,
                        verbose_name="account number",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="account name")),
            ],
            options={
                "verbose_name": "account",
                "verbose_name_plural": "account map",
                "ordering": ["country", "purpose", "vat", "method"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("purpose", "country", "vat", "method"),
                        name="one_account_a_purpose",
                        violation_error_message="The map already has an account for exactly this.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Department",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                (
                    "number",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                        verbose_name="number",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "vat",
                    models.CharField(
                        max_length=8,
                        validators=[fiscal.models.validators.validate_vat],
                        verbose_name="VAT rate",
                    ),
                ),
                (
                    "vat_group",
                    models.CharField(
                        blank=True,
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-J]\\Z", "A VAT group is a Latin capital from A to J."
                            )
                        ],
                        verbose_name="VAT group",
                    ),
                ),
                ("former_vat", models.CharField(blank=True, editable=False, max_length=8)),
            ],
            options={
                "verbose_name": "department",
                "verbose_name_plural": "departments",
                "ordering": ["country", "number"],
                "constraints": [
                    models.UniqueConstraint(fields=("country", "number"), name="one_department_a_number")
                ],
            },
        ),
        migrations.CreateModel(
            name="Device",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "serial_number",
                    models.CharField(blank=True, db_index=True, max_length=64, verbose_name="serial number"),
                ),
                ("identity", models.JSONField(default=dict)),
                ("vat_groups", models.JSONField(default=list)),
                ("run", models.PositiveIntegerField(default=1, verbose_name="run of Z numbers")),
                (
                    "stranger",
                    models.CharField(
                        blank=True, max_length=64, verbose_name="other serial number on the link"
                    ),
                ),
                ("last_contact", models.DateTimeField(null=True, verbose_name="last contact")),
                ("trouble", models.CharField(blank=True, max_length=40, verbose_name="trouble")),
                ("hold", models.TextField(blank=True, verbose_name="held because")),
                ("refused_passwords", models.JSONField(default=list)),
                ("memory", models.JSONField(default=dict)),
                ("sale_counter", models.PositiveIntegerField(default=0)),
                ("journal_length", models.PositiveBigIntegerField(default=0)),
                ("journal_hash", models.CharField(blank=True, max_length=64)),
            ],
            options={
                "verbose_name": "device",
                "verbose_name_plural": "devices",
            },
        ),
        migrations.CreateModel(
            name="FeedHead",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="feed_head",
                        serialize=False,
                        to="fiscal.printer",
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Health",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="health",
                        serialize=False,
                        to="fiscal.printer",
                    ),
                ),
                ("polled_at", models.DateTimeField(null=True, verbose_name="last polled")),
                ("answered_at", models.DateTimeField(null=True, verbose_name="last answered")),
                ("error_code", models.CharField(blank=True, max_length=40)),
                ("error_message", models.TextField(blank=True, verbose_name="error")),
                ("conditions", models.JSONField(default=list, verbose_name="conditions")),
                ("clock_drift", models.BigIntegerField(null=True, verbose_name="clock drift")),
                ("free_memory", models.PositiveIntegerField(null=True, verbose_name="Z-reports left")),
                ("next_poll_at", models.DateTimeField(db_index=True)),
            ],
            options={
                "verbose_name": "health",
                "verbose_name_plural": "health",
            },
        ),
        migrations.CreateModel(
            name="Lease",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="fiscal.printer",
                    ),
                ),
                ("owner", models.CharField(blank=True, max_length=200)),
                ("fence", models.PositiveBigIntegerField(default=0)),
                ("expires_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="OpenDay",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="open_day",
                        serialize=False,
                        to="fiscal.printer",
                    ),
                ),
                ("run", models.PositiveIntegerField(default=1)),
                ("z_number", models.PositiveIntegerField(default=0)),
                ("first_z", models.PositiveIntegerField(default=0)),
                ("taken_over", models.JSONField(default=dict)),
                ("opened_at", models.DateTimeField(null=True)),
                ("in_service_since", models.DateTimeField(null=True)),
                ("scheduled_day", models.DateField(null=True)),
                ("reported_month", models.DateField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Restoration",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="restoration",
                        serialize=False,
                        to="fiscal.printer",
                    ),
                ),
                ("known_until", models.DateTimeField()),
                ("run", models.PositiveIntegerField()),
                ("open_day", models.PositiveIntegerField(null=True)),
                ("reading", models.JSONField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="SyncState",
            fields=[
                (
                    "printer",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="sync",
                        serialize=False,
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                ("cued", models.PositiveBigIntegerField(default=1)),
                ("looked", models.PositiveBigIntegerField(default=0)),
                ("reached", models.PositiveBigIntegerField(default=0)),
                ("synced_at", models.DateTimeField(null=True, verbose_name="last synced")),
                ("basis", models.JSONField(null=True)),
                ("unsure", models.JSONField(null=True)),
                ("notices", models.JSONField(default=list)),
            ],
            options={
                "verbose_name": "sync state",
                "verbose_name_plural": "sync states",
                "ordering": ["printer__code"],
            },
        ),
        migrations.CreateModel(
            name="Document",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField(verbose_name="place in the printer's journal")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("receipt", "Receipt"),
                            ("invoice", "Invoice"),
                            ("refund", "Refund"),
                            ("credit_note", "Credit note"),
                            ("return", "Non-fiscal return"),
                            ("cancelled", "Cancelled receipt"),
                            ("cash_in", "Cash in"),
                            ("cash_out", "Cash out"),
                            ("slip", "Non-fiscal slip"),
                            ("x_report", "X-report"),
                            ("z_report", "Z-report"),
                            ("not_printed", "Review: not printed"),
                            ("replacement", "Printer replaced"),
                            ("release", "Released after a restore"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("job", "Confirmed by the printer"),
                            ("person", "Stated by a person"),
                            ("fiscal_memory", "Read from the fiscal memory"),
                        ],
                        max_length=16,
                        verbose_name="source",
                    ),
                ),
                ("serial_number", models.CharField(max_length=64, verbose_name="serial number")),
                ("run", models.PositiveIntegerField(verbose_name="run of Z numbers")),
                ("z_number", models.PositiveIntegerField(null=True, verbose_name="Z number")),
                ("number", models.PositiveBigIntegerField(null=True, verbose_name="number")),
                ("issued_at", models.DateTimeField(verbose_name="issued")),
                ("business_day", models.DateField(verbose_name="business day")),
                ("total", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="total")),
                ("change", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="change")),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                ("operator_number", models.PositiveSmallIntegerField(null=True, verbose_name="operator")),
                (
                    "operator_name",
                    models.CharField(blank=True, max_length=100, verbose_name="operator's name"),
                ),
                (
                    "sale_number",
                    models.CharField(blank=True, max_length=64, verbose_name="unique sale number"),
                ),
                (
                    "invoice_number",
                    models.CharField(blank=True, max_length=64, verbose_name="invoice number"),
                ),
                ("details", models.JSONField(default=dict)),
                ("hash", models.CharField(max_length=64, verbose_name="hash")),
                (
                    "original",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refunds",
                        to="fiscal.document",
                        verbose_name="original",
                    ),
                ),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="documents",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
            ],
            options={
                "verbose_name": "document",
                "verbose_name_plural": "journal",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Closure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("run", models.PositiveIntegerField(verbose_name="run of Z numbers")),
                ("number", models.PositiveIntegerField(verbose_name="Z number")),
                ("business_day", models.DateField(null=True, verbose_name="business day")),
                ("closed_at", models.DateTimeField(null=True, verbose_name="closed")),
                (
                    "result",
                    models.CharField(
                        choices=[
                            ("matched", "Matches"),
                            ("mismatched", "Does not match"),
                            ("gap", "Gap"),
                            ("history", "From before Tillhouse"),
                        ],
                        max_length=12,
                        verbose_name="result",
                    ),
                ),
                ("scheduled", models.BooleanField(default=False, verbose_name="scheduled")),
                ("outside", models.BooleanField(default=False, verbose_name="made at the printer")),
                ("late", models.BooleanField(default=False, verbose_name="late")),
                ("repeated", models.BooleanField(default=False, verbose_name="Z number repeats")),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                (
                    "difference",
                    models.DecimalField(
                        decimal_places=2, max_digits=15, null=True, verbose_name="difference"
                    ),
                ),
                ("groups", models.JSONField(default=list)),
                ("payments", models.JSONField(default=list)),
                ("days", models.JSONField(default=dict)),
                ("first_day", models.DateField(null=True)),
                ("last_day", models.DateField(db_index=True, null=True)),
                ("explanation", models.TextField(blank=True, verbose_name="explanation")),
                ("explained_by", models.CharField(blank=True, max_length=200, verbose_name="explained by")),
                ("explained_at", models.DateTimeField(null=True, verbose_name="explained")),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="closures",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="closure",
                        to="fiscal.document",
                        verbose_name="Z-report",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="closures",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "closure",
                "verbose_name_plural": "closures",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.CharField(max_length=40, verbose_name="kind")),
                (
                    "lane",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "In order"), (1, "Reading"), (2, "Background")], default=0
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("waiting", "Waiting"),
                            ("needs_review", "Needs review"),
                            ("succeeded", "Succeeded"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=12,
                        verbose_name="state",
                    ),
                ),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                ("key", models.CharField(blank=True, max_length=255, verbose_name="idempotency key")),
                ("fingerprint", models.CharField(blank=True, max_length=64)),
                ("submitter", models.CharField(blank=True, max_length=40)),
                ("submitter_name", models.CharField(blank=True, max_length=200, verbose_name="sent by")),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="updated"),
                ),
                ("started_at", models.DateTimeField(blank=True, null=True, verbose_name="started")),
                ("finished_at", models.DateTimeField(blank=True, null=True, verbose_name="finished")),
                ("expires_at", models.DateTimeField(blank=True, null=True, verbose_name="expires")),
                ("retry_at", models.DateTimeField(blank=True, null=True, verbose_name="next try")),
                ("error_code", models.CharField(blank=True, max_length=40, verbose_name="error code")),
                ("error_message", models.TextField(blank=True, verbose_name="error")),
                ("vendor_code", models.CharField(blank=True, max_length=200, verbose_name="vendor's code")),
                ("fence", models.PositiveBigIntegerField(default=0)),
                ("in_flight", models.BooleanField(default=False)),
                ("setbacks", models.PositiveIntegerField(default=0)),
                ("cancellations", models.PositiveSmallIntegerField(default=0)),
                ("request", models.JSONField(default=dict)),
                ("sealed_request", models.TextField(blank=True)),
                ("result", models.JSONField(blank=True, null=True)),
                ("notes", models.JSONField(default=dict)),
                ("checkpoints", models.JSONField(default=list)),
                ("memory", models.JSONField(blank=True, null=True)),
                ("evidence", models.JSONField(blank=True, null=True)),
                ("timeline", models.JSONField(default=list)),
                ("trace", models.JSONField(default=list)),
                (
                    "document",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fiscal.document",
                    ),
                ),
                (
                    "original",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refund_jobs",
                        to="fiscal.document",
                    ),
                ),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="jobs",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="jobs",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "job",
                "verbose_name_plural": "jobs",
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="document",
            name="job",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="documents",
                to="fiscal.job",
                verbose_name="job",
            ),
        ),
        migrations.CreateModel(
            name="Plu",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="number",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="price",
                    ),
                ),
                (
                    "vat",
                    models.CharField(
                        max_length=8,
                        validators=[fiscal.models.validators.validate_vat],
                        verbose_name="VAT rate",
                    ),
                ),
                (
                    "vat_group",
                    models.CharField(
                        blank=True,
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-J]\\Z", "A VAT group is a Latin capital from A to J."
                            )
                        ],
                        verbose_name="VAT group",
                    ),
                ),
                ("barcode", models.CharField(blank=True, max_length=32, verbose_name="barcode")),
                ("unit", models.CharField(blank=True, max_length=16, verbose_name="unit")),
                (
                    "department",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                        verbose_name="department",
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                (
                    "former_vat",
                    models.CharField(blank=True, db_default="", default="", editable=False, max_length=8),
                ),
            ],
            options={
                "verbose_name": "PLU",
                "verbose_name_plural": "PLUs",
                "ordering": ["country", "number"],
                "constraints": [
                    models.UniqueConstraint(fields=("country", "number"), name="one_plu_a_number"),
                    models.UniqueConstraint(
                        condition=models.Q(("barcode", ""), _negated=True),
                        fields=("country", "barcode"),
                        name="one_plu_a_barcode",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Recipient",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                ("email", models.EmailField(max_length=254, verbose_name="e-mail address")),
                (
                    "store",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave it empty for all stores.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "alert recipient",
                "verbose_name_plural": "alert recipients",
                "ordering": ["email", "id"],
            },
        ),
        migrations.CreateModel(
            name="ProfileUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("address", models.CharField(blank=True, max_length=200, verbose_name="address on receipts")),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="uses",
                        to="fiscal.receiptprofile",
                        verbose_name="receipt profile",
                    ),
                ),
                (
                    "store",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="profile_use",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "store",
                "verbose_name_plural": "stores",
                "ordering": ["store__code"],
            },
        ),
        migrations.AddField(
            model_name="printer",
            name="store",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="printers",
                to="fiscal.store",
                verbose_name="store",
            ),
        ),
        migrations.CreateModel(
            name="FeedEntry",
            fields=[
                ("position", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="feed_entry",
                        to="fiscal.document",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fiscal.store",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="document",
            name="store",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="documents",
                to="fiscal.store",
                verbose_name="store",
            ),
        ),
        migrations.CreateModel(
            name="ArchivedJournal",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial_number", models.CharField(max_length=64, verbose_name="serial number")),
                ("day", models.DateField(db_index=True, verbose_name="day")),
                ("text", models.TextField(verbose_name="text")),
                ("read_at", models.DateTimeField(verbose_name="read")),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="archived_journals",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "electronic journal",
                "verbose_name_plural": "electronic journals",
                "ordering": ["-day", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Alert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("offline", "Printer offline"),
                            ("paper", "Paper"),
                            ("memory", "Memory nearly full"),
                            ("fault", "Printer fault"),
                            ("clock_drift", "Clock is wrong"),
                            ("day_too_long", "Day open for nearly 24 hours"),
                            ("missed_z", "Missed Z-report"),
                            ("mismatch", "Z-report does not match"),
                            ("gap", "Gap in the Z numbers"),
                            ("needs_review", "Job needs review"),
                            ("silent_worker", "Worker is silent"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("subject", models.CharField(max_length=80)),
                ("site", models.CharField(blank=True, max_length=40, verbose_name="site")),
                ("message", models.TextField(verbose_name="message")),
                ("opened_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="opened")),
                ("closed_at", models.DateTimeField(null=True, verbose_name="closed")),
                (
                    "closure",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fiscal.closure",
                        verbose_name="closure",
                    ),
                ),
                (
                    "printer",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alerts",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="fiscal.job",
                        verbose_name="job",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="alerts",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "alert",
                "verbose_name_plural": "alerts",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="SyncProblem",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "part",
                    models.CharField(
                        choices=[
                            ("department", "Department"),
                            ("operator", "Operator"),
                            ("password", "Password of operator"),
                            ("header", "Header"),
                            ("footer", "Footer"),
                            ("payment_slots", "Payment slots"),
                            ("payment_name", "Payment name"),
                            ("logo", "Logo"),
                            ("clock", "Clock"),
                            ("plu", "PLU"),
                        ],
                        max_length=16,
                        verbose_name="part",
                    ),
                ),
                ("number", models.PositiveIntegerField(default=0, verbose_name="number")),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                ("code", models.CharField(max_length=40, verbose_name="error code")),
                ("message", models.TextField(verbose_name="why")),
                ("source", models.TextField(blank=True)),
                ("price", models.DecimalField(decimal_places=2, max_digits=12, null=True)),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="sync_problems",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
            ],
            options={
                "verbose_name": "item not taken",
                "verbose_name_plural": "items not taken",
                "ordering": ["printer_id", "part", "number"],
            },
        ),
        migrations.CreateModel(
            name="VatChange",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "country",
                    models.CharField(
                        max_length=2,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]{2}\\Z", "A country is a two-letter code in capitals, such as PL."
                            )
                        ],
                        verbose_name="country",
                    ),
                ),
                ("starts_on", models.DateField(verbose_name="first day of the new rates")),
                ("rates", models.JSONField(verbose_name="rates")),
                ("planned_by", models.CharField(editable=False, max_length=200, verbose_name="planned by")),
                ("started_at", models.DateTimeField(editable=False, null=True, verbose_name="started")),
            ],
            options={
                "verbose_name": "VAT change",
                "verbose_name_plural": "VAT changes",
                "ordering": ["-starts_on", "country"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("started_at", None)),
                        fields=("country",),
                        name="one_planned_vat_change",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="VatChangeStep",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("tried_at", models.DateTimeField(null=True)),
                ("done_at", models.DateTimeField(null=True, verbose_name="changed")),
                ("groups", models.JSONField(null=True)),
                ("code", models.CharField(blank=True, max_length=40)),
                ("message", models.TextField(blank=True)),
                ("names_checked_at", models.DateTimeField(null=True)),
                ("blocked_names", models.JSONField(default=list)),
                (
                    "change",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="steps",
                        to="fiscal.vatchange",
                    ),
                ),
                (
                    "printer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="vat_steps",
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
            ],
            options={
                "ordering": ["printer__code"],
            },
        ),
        migrations.CreateModel(
            name="Webhook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "url",
                    models.CharField(
                        max_length=500,
                        validators=[fiscal.alerts.addresses.validate_webhook_url],
                        verbose_name="address",
                    ),
                ),
                ("alerts", models.BooleanField(default=True, verbose_name="announce alerts")),
                ("jobs", models.BooleanField(default=False, verbose_name="announce finished jobs")),
                ("sealed_secret", models.TextField(editable=False)),
                (
                    "store",
                    models.ForeignKey(
                        blank=True,
                        help_text="Leave it empty for all stores.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "webhook",
                "verbose_name_plural": "webhooks",
                "ordering": ["name", "id"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("event_id", models.UUIDField(default=uuid.uuid4)),
                ("event", models.CharField(max_length=20, verbose_name="event")),
                ("data", models.JSONField()),
                (
                    "created_at",
                    models.DateTimeField(
                        db_index=True, default=django.utils.timezone.now, verbose_name="created"
                    ),
                ),
                ("tries", models.PositiveSmallIntegerField(default=0, verbose_name="tries")),
                (
                    "next_try_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, null=True, verbose_name="next try"
                    ),
                ),
                ("delivered_at", models.DateTimeField(null=True, verbose_name="delivered")),
                ("error", models.TextField(blank=True, verbose_name="last error")),
                (
                    "recipient",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="fiscal.recipient",
                        verbose_name="recipient",
                    ),
                ),
                (
                    "webhook",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="fiscal.webhook",
                        verbose_name="webhook",
                    ),
                ),
            ],
            options={
                "verbose_name": "delivery",
                "verbose_name_plural": "deliveries",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="DocumentLine",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveSmallIntegerField(verbose_name="line")),
                ("name", models.TextField(verbose_name="name")),
                ("printed_name", models.TextField(blank=True, verbose_name="name as printed")),
                ("plu", models.PositiveIntegerField(null=True, verbose_name="PLU")),
                ("department", models.PositiveSmallIntegerField(null=True, verbose_name="department")),
                ("quantity", models.DecimalField(decimal_places=3, max_digits=15, verbose_name="quantity")),
                ("unit", models.TextField(blank=True, verbose_name="unit")),
                (
                    "unit_price",
                    models.DecimalField(decimal_places=2, max_digits=15, verbose_name="unit price"),
                ),
                (
                    "adjustment",
                    models.DecimalField(
                        decimal_places=2, max_digits=15, verbose_name="discount or surcharge"
                    ),
                ),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="gross")),
                ("vat", models.CharField(max_length=8, verbose_name="VAT rate")),
                ("vat_group", models.CharField(blank=True, max_length=1, verbose_name="VAT group")),
                ("voided", models.BooleanField(verbose_name="voided")),
                ("other_charge", models.BooleanField(verbose_name="other charge")),
                ("comment", models.TextField(blank=True, verbose_name="comment")),
                (
                    "document",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="fiscal.document",
                    ),
                ),
            ],
            options={
                "verbose_name": "line",
                "verbose_name_plural": "lines",
                "ordering": ["document_id", "position"],
                "constraints": [
                    models.UniqueConstraint(fields=("document", "position"), name="one_line_a_position")
                ],
            },
        ),
        migrations.CreateModel(
            name="DocumentPayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveSmallIntegerField()),
                ("method", models.CharField(max_length=16, verbose_name="method")),
                ("slot", models.CharField(max_length=16, verbose_name="printer's slot")),
                ("amount", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="amount")),
                ("foreign", models.JSONField(null=True, verbose_name="foreign cash")),
                (
                    "document",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="fiscal.document",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment",
                "verbose_name_plural": "payments",
                "ordering": ["document_id", "position"],
                "constraints": [
                    models.UniqueConstraint(fields=("document", "position"), name="one_payment_a_position")
                ],
            },
        ),
        migrations.CreateModel(
            name="DocumentVat",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("group", models.CharField(max_length=1, verbose_name="VAT group")),
                ("rate", models.CharField(max_length=8, verbose_name="VAT rate")),
                ("gross", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="gross")),
                ("net", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="net")),
                ("vat", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="VAT")),
                ("refunds", models.DecimalField(decimal_places=2, max_digits=15, verbose_name="refunds")),
                (
                    "document",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="vat",
                        to="fiscal.document",
                    ),
                ),
            ],
            options={
                "verbose_name": "VAT group",
                "verbose_name_plural": "VAT",
                "ordering": ["document_id", "group"],
                "constraints": [
                    models.UniqueConstraint(fields=("document", "group"), name="one_row_a_vat_group")
                ],
            },
        ),
        migrations.CreateModel(
            name="HeldPassword",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveSmallIntegerField()),
                ("sealed_password", models.TextField(blank=True, editable=False)),
                ("sealed_next", models.TextField(blank=True, editable=False)),
                (
                    "doubt",
                    models.CharField(
                        blank=True,
                        choices=[("unanswered", "Unanswered"), ("unknown", "Unknown")],
                        max_length=16,
                    ),
                ),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="held_passwords",
                        to="fiscal.printer",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("printer", "number"), name="one_held_password")
                ],
            },
        ),
        migrations.CreateModel(
            name="DueClosure",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("business_day", models.DateField(db_index=True)),
                ("due_at", models.DateTimeField()),
                ("settled_at", models.DateTimeField(null=True)),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="due_closures",
                        to="fiscal.printer",
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="due_closures",
                        to="fiscal.job",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("settled_at", None)), fields=["printer"], name="closures_due"
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("printer", "business_day"), name="one_closure_a_day")
                ],
            },
        ),
        migrations.CreateModel(
            name="ProgrammedPlu",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="number",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="price",
                    ),
                ),
                (
                    "vat",
                    models.CharField(
                        max_length=8,
                        validators=[fiscal.models.validators.validate_vat],
                        verbose_name="VAT rate",
                    ),
                ),
                (
                    "vat_group",
                    models.CharField(
                        blank=True,
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-J]\\Z", "A VAT group is a Latin capital from A to J."
                            )
                        ],
                        verbose_name="VAT group",
                    ),
                ),
                ("barcode", models.CharField(blank=True, max_length=32, verbose_name="barcode")),
                ("unit", models.CharField(blank=True, max_length=16, verbose_name="unit")),
                (
                    "department",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                        verbose_name="department",
                    ),
                ),
                ("listed", models.BooleanField(default=False)),
                ("source", models.TextField(blank=True)),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="programmed_plus",
                        to="fiscal.printer",
                    ),
                ),
            ],
            options={
                "verbose_name": "programmed PLU",
                "verbose_name_plural": "programmed PLUs",
                "constraints": [
                    models.UniqueConstraint(fields=("printer", "number"), name="one_programmed_plu")
                ],
            },
        ),
        migrations.CreateModel(
            name="ProgrammedSetting",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "part",
                    models.CharField(
                        choices=[
                            ("department", "Department"),
                            ("operator", "Operator"),
                            ("password", "Password of operator"),
                            ("header", "Header"),
                            ("footer", "Footer"),
                            ("payment_slots", "Payment slots"),
                            ("payment_name", "Payment name"),
                            ("logo", "Logo"),
                            ("clock", "Clock"),
                            ("plu", "PLU"),
                        ],
                        max_length=16,
                    ),
                ),
                ("number", models.PositiveIntegerField(default=0)),
                ("value", models.JSONField(null=True)),
                (
                    "printer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="programmed_settings",
                        to="fiscal.printer",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("printer", "part", "number"), name="one_programmed_setting"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ProfilePayment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("cash", "Cash"),
                            ("card", "Card"),
                            ("debit_card", "Debit card"),
                            ("cheque", "Cheque"),
                            ("voucher", "Voucher"),
                            ("gift_card", "Gift card"),
                            ("coupon", "Coupon"),
                            ("credit", "Credit"),
                            ("account", "Account"),
                            ("transfer", "Transfer"),
                            ("packaging", "Packaging"),
                            ("internal", "Internal"),
                            ("damage", "Damage"),
                            ("health_fund", "Health fund"),
                            ("other", "Other"),
                        ],
                        max_length=16,
                        verbose_name="method",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=40, verbose_name="printed name")),
                ("driver", models.CharField(blank=True, max_length=40, verbose_name="printer family")),
                ("slot", models.CharField(blank=True, max_length=16, verbose_name="printer's slot")),
                (
                    "profile",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="payments",
                        to="fiscal.receiptprofile",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment method",
                "verbose_name_plural": "payment methods",
                "ordering": ["driver", "method"],
                "constraints": [
                    models.UniqueConstraint(fields=("profile", "method", "driver"), name="one_row_a_method")
                ],
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "closes_at",
                    models.TimeField(
                        help_text="Local time. Up to 06:00, or the end of the business day, it closes the day before.",
                        verbose_name="close at",
                    ),
                ),
                (
                    "weekdays",
                    models.CharField(
                        default="1234567",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A1?2?3?4?5?6?7?\\Z", "Give digits in order, from 1 (Monday) to 7."
                            )
                        ],
                        verbose_name="business days",
                    ),
                ),
                (
                    "empty_day",
                    models.CharField(
                        choices=[("close", "Print a Z-report all the same"), ("skip", "Print nothing")],
                        default="close",
                        max_length=8,
                        verbose_name="on a day with no sales",
                    ),
                ),
                (
                    "monthly_report",
                    models.BooleanField(
                        default=False,
                        help_text="Prints the fiscal memory report of each past month.",
                        verbose_name="monthly report",
                    ),
                ),
                (
                    "archive_journal",
                    models.BooleanField(
                        default=True,
                        help_text="After each closure, from the printers that can send it.",
                        verbose_name="archive the electronic journal",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                ("since", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("kept_day", models.DateField(editable=False, null=True)),
                ("kept_at", models.DateTimeField(editable=False, null=True)),
                (
                    "printer",
                    models.OneToOneField(
                        blank=True,
                        help_text="Leave it empty for all the store's printers.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="fiscal.printer",
                        verbose_name="printer",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="schedules",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "closing schedule",
                "verbose_name_plural": "closing schedules",
                "ordering": ["store_id", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("printer", None)),
                        fields=("store",),
                        name="one_schedule_a_store",
                        violation_error_message="The store has a schedule already. Change that one.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Price",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "price",
                    models.DecimalField(
                        decimal_places=2,
                        max_digits=12,
                        validators=[django.core.validators.MinValueValidator(Decimal("0.01"))],
                        verbose_name="price",
                    ),
                ),
                ("starts_at", models.DateTimeField(default=django.utils.timezone.now, verbose_name="from")),
                ("ends_at", models.DateTimeField(blank=True, null=True, verbose_name="until")),
                (
                    "plu",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="fiscal.plu",
                        verbose_name="PLU",
                    ),
                ),
                (
                    "store",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty means all the country's stores. A store's own price comes first.",
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="prices",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "price",
                "verbose_name_plural": "prices",
                "ordering": ["-starts_at", "-id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("ends_at", None), ("store", None)),
                        fields=["starts_at"],
                        name="list_prices_to_come",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Operator",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "number",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="The slot on the printers, and the number that tills send. Empty takes the lowest free.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(9999),
                        ],
                        verbose_name="number",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("sealed_password", models.TextField(blank=True, editable=False)),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                (
                    "store",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="operators",
                        to="fiscal.store",
                        verbose_name="store",
                    ),
                ),
            ],
            options={
                "verbose_name": "operator",
                "verbose_name_plural": "operators",
                "ordering": ["store_id", "number"],
                "constraints": [
                    models.UniqueConstraint(fields=("store", "number"), name="one_operator_a_number")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("finished_at", None)),
                fields=["printer", "lane", "id"],
                name="unfinished_jobs",
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["printer", "id"], name="jobs_of_a_printer"),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(fields=["store", "id"], name="jobs_of_a_store"),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("finished_at__isnull", False)),
                fields=["finished_at"],
                name="finished_jobs",
            ),
        ),
        migrations.AddIndex(
            model_name="job",
            index=models.Index(
                condition=models.Q(("original__isnull", False)), fields=["original"], name="refund_jobs"
            ),
        ),
        migrations.AddConstraint(
            model_name="job",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True), fields=("store", "key"), name="one_job_a_key"
            ),
        ),
        migrations.AddIndex(
            model_name="feedentry",
            index=models.Index(fields=["store", "position"], name="feed_of_a_store"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["printer", "run", "z_number"], name="documents_of_a_closure"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["store", "business_day"], name="documents_of_a_store"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["kind", "business_day"], name="documents_of_a_kind"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(fields=["business_day", "id"], name="documents_of_a_day"),
        ),
        migrations.AddIndex(
            model_name="document",
            index=models.Index(
                condition=models.Q(("original__isnull", False)), fields=["original"], name="refunds"
            ),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(fields=("printer", "sequence"), name="one_chain_a_printer"),
        ),
        migrations.AddIndex(
            model_name="closure",
            index=models.Index(fields=["printer", "run", "number"], name="closures_of_a_printer"),
        ),
        migrations.AddIndex(
            model_name="closure",
            index=models.Index(
                condition=models.Q(("explained_at", None)), fields=["result"], name="unexplained"
            ),
        ),
        migrations.AddConstraint(
            model_name="archivedjournal",
            constraint=models.UniqueConstraint(
                fields=("printer", "serial_number", "day"), name="one_journal_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="alert",
            constraint=models.UniqueConstraint(
                condition=models.Q(("closed_at", None)),
                fields=("kind", "subject"),
                name="one_open_alert_a_cause",
            ),
        ),
        migrations.AddConstraint(
            model_name="syncproblem",
            constraint=models.UniqueConstraint(
                fields=("printer", "part", "number"), name="one_problem_an_item"
            ),
        ),
        migrations.AddConstraint(
            model_name="vatchangestep",
            constraint=models.UniqueConstraint(fields=("change", "printer"), name="one_step_a_printer"),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(
                condition=models.Q(("next_try_at__isnull", False)), fields=["next_try_at"], name="outbox"
            ),
        ),
    ]
