from celery import shared_task


@shared_task(name="alerts.send_due")
def send_due() -> None:
    """Beat calls this every minute."""
