from celery import shared_task

from core import job_control, jobs


@shared_task(name="core.run_job")
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@shared_task(name="core.requeue_lost_jobs")
def requeue_lost_jobs() -> None:
    jobs.requeue_lost()


@shared_task(name="core.start_scheduled_jobs")
def start_scheduled_jobs() -> None:
    job_control.start_due()
