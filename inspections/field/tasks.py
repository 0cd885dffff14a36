from celery import shared_task

from inspections.field.services import arrivals


@shared_task(name="field.process_waiting")
def process_waiting() -> None:
    arrivals.process_waiting()
