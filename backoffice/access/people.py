"""The people who can let others in."""

from django.db.models import Q

from backoffice.models import Person, Role


def is_last_admin(person: Person) -> bool:
    """Inside a transaction. Of two admins who demote each other at once, the second waits here."""
    active = Person.objects.filter(is_active=True)
    list(active.select_for_update(no_key=True).order_by("pk").values_list("pk"))
    admins = active.filter(Q(access__role=Role.ADMIN) | Q(access=None, is_superuser=True))
    return list(admins.values_list("pk", flat=True)) == [person.pk]
