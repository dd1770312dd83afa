import datetime
from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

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
                        help_text="The operator's slot on the store's printers, and the number that tills send.",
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
            index=models.Index(
                condition=models.Q(("original__isnull", False)), fields=["original"], name="refunds"
            ),
        ),
        migrations.AddConstraint(
            model_name="document",
            constraint=models.UniqueConstraint(fields=("printer", "sequence"), name="one_chain_a_printer"),
        ),
    ]
