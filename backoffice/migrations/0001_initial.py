import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("fiscal", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Installation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("demo", models.BooleanField()),
                ("key_check", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Access",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("manager", "Manager"),
                            ("accountant", "Accountant"),
                            ("till", "Till"),
                        ],
                        max_length=16,
                        verbose_name="role",
                    ),
                ),
                (
                    "all_stores",
                    models.BooleanField(
                        default=False, help_text="An admin always has all.", verbose_name="all stores"
                    ),
                ),
                (
                    "service",
                    models.BooleanField(
                        default=False,
                        help_text="Allows what cannot be undone on a printer.",
                        verbose_name="service permission",
                    ),
                ),
                (
                    "stores",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="fiscal.store", verbose_name="stores"
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="access",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
                "verbose_name_plural": "roles",
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("admin", "Admin"),
                            ("manager", "Manager"),
                            ("accountant", "Accountant"),
                            ("till", "Till"),
                        ],
                        max_length=16,
                        verbose_name="role",
                    ),
                ),
                (
                    "all_stores",
                    models.BooleanField(
                        default=False, help_text="An admin always has all.", verbose_name="all stores"
                    ),
                ),
                (
                    "service",
                    models.BooleanField(
                        default=False,
                        help_text="Allows what cannot be undone on a printer.",
                        verbose_name="service permission",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("hash", models.CharField(editable=False, max_length=64, unique=True)),
                ("hint", models.CharField(editable=False, max_length=8, verbose_name="begins with")),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                ("expires_at", models.DateTimeField(blank=True, null=True, verbose_name="expires")),
                (
                    "revoked_at",
                    models.DateTimeField(blank=True, editable=False, null=True, verbose_name="revoked"),
                ),
                (
                    "stores",
                    models.ManyToManyField(
                        blank=True, related_name="+", to="fiscal.store", verbose_name="stores"
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
                "ordering": ["name", "id"],
            },
        ),
    ]
