from django.db import models


class Trip(models.Model):
    body = models.JSONField()
    done = models.BooleanField(default=False, db_index=True)

    def __str__(self):
        return str(self.pk)
