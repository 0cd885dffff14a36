from celery import shared_task

from inspections.alerts import sending, services


@shared_task(name=services.SEND_DUE)
def send_due() -> None:
    """Called when an alert is committed, and by beat every minute."""
    sending.send_due()
