from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fiscal", "0016_job_of_document"),
    ]

    operations = [
        migrations.AlterField(
            model_name="node",
            name="return_wanted",
            field=models.BooleanField(default=False, verbose_name="Take the store back"),
        ),
        migrations.AlterField(
            model_name="node",
            name="roll_wanted",
            field=models.BooleanField(default=False, verbose_name="Roll its credential"),
        ),
        migrations.AlterField(
            model_name="node",
            name="trouble",
            field=models.CharField(
                blank=True,
                choices=[
                    ("fork", "Its journal and head office's differ. Entries were set aside."),
                    ("copy", "A copy of its data folder has been started, and has stopped itself."),
                    ("rewritten", "A past journal entry differs between it and head office."),
                    ("too_old", "Its release is too old for head office. Upgrade it. It goes on selling."),
                    (
                        "too_new",
                        "Its release is newer than head office's. Upgrade head office. It goes on selling.",
                    ),
                    (
                        "refused",
                        "Head office cannot store what it sends. The web server's log has the cause.",
                    ),
                    ("configuration", "It cannot apply its configuration. Its log has the cause."),
                    ("withdrawn", "It had made a VAT change before it heard of the withdrawal."),
                    ("late_entries", "It has sent entries since it was revoked. They were set aside."),
                    ("no_worker", "Worker is silent"),
                ],
                max_length=16,
                verbose_name="trouble",
            ),
        ),
        migrations.AlterConstraint(
            model_name="node",
            name="one_node_a_store",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ["invited", "joining", "active"])),
                fields=("store",),
                name="one_node_a_store",
                violation_error_message="The store has a computer. Take the store back, or revoke that one.",
            ),
        ),
    ]
