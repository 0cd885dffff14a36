from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from core import jobs, log_words, navigation, parameters
from core.access import Action, Role
from core.log_words import DEFAULT, HIDDEN, Words
from core.models import Change, Grant, Job, Repetition, Setting, User

_POSTGRESQL = {
    "jit": "off",  # compiling the query of a long list or the map costs more than it saves
    "random_page_cost": "1.1",  # at a spinning disk's 4, a batch of assets reads whole tables
    "default_toast_compression": "lz4",  # pglz is slow to find that a run's figures do not shrink
}

navigation.add(
    navigation.MenuEntry(80, _("Files"), "core:files", needs=(Action.RECORD, Action.EXPORT))
)


@receiver(connection_created)
def _tune(connection: Any, **kwargs: Any) -> None:
    """What the operator has set stays, and so does what this build of PostgreSQL cannot do."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT set_config(name, wanted, false) "
                "FROM pg_settings JOIN unnest(%s, %s) ours (name, wanted) USING (name) "
                "WHERE source = 'default' AND (enumvals IS NULL OR wanted = ANY(enumvals))",
                [[*_POSTGRESQL], [*_POSTGRESQL.values()]],
            )


def _parameter(key: str, change: Change, _name: log_words.Name) -> Words | None:
    group = parameters.groups.get(change.label)
    for each in group.parameters if group else ():
        if each.key == key:
            label = f"{each.section} › {each.label}" if each.section else each.label
            return Words(label, DEFAULT, dict(getattr(each.field(), "choices", ())))
    return None


def _job(job: Job) -> str:
    return f"{jobs.kinds[job.kind].label} {job.pk}" if job.kind in jobs.kinds else str(job)


log_words.describe(User, is_superuser=_("Administrator"), is_staff=HIDDEN)
log_words.describe(Setting, values=Words(part=_parameter))
log_words.describe(Repetition, job=_("Job"), created_by=_("created by"))
log_words.named(Job, _job)
log_words.titled_with(Grant, lambda: Role.choices)
log_words.titled_with(
    Setting, lambda: ((key, each.label) for key, each in parameters.groups.items())
)
log_words.titled_with(Repetition, lambda: ((key, each.label) for key, each in jobs.kinds.items()))
log_words.titled_with(Repetition, lambda: Repetition.Every.choices)
