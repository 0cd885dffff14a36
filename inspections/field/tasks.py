from celery import shared_task


@shared_task(name="field.process_waiting")
def process_waiting() -> None:
    from inspections.field.services import arrivals  # DRF, which no command should wait for

    arrivals.process_waiting()
