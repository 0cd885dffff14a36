from datetime import timedelta
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core import job_control, jobs
from core.errors import Conflict
from core.filters import JobFilters
from core.forms import RepetitionForm
from core.models import Job, Repetition
from core.views.base import FormPage, ListPage, visible_or_404


class JobList(ListPage):
    queryset = Job.objects.select_related("created_by").prefetch_related("sites")
    filterset_class = JobFilters

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user = self.request.user
        visible = Repetition.objects.visible_to(user).select_related("job", "created_by")
        scheduled = [
            (each, job_control.may_control(user, each.job))
            for each in visible.prefetch_related("job__sites")
        ]
        return super().get_context_data(scheduled=scheduled, **kwargs)


class JobSchedule(FormPage):
    form_class = RepetitionForm
    template_name = "core/job_schedule.html"
    title = _("Schedule this job")

    @cached_property
    def job(self) -> Job:
        job = visible_or_404(self.request, Job.objects, self.kwargs["pk"])
        if not job_control.may_control(self.request.user, job):
            raise PermissionDenied
        return job

    def get_initial(self) -> dict[str, Any]:
        if set_already := Repetition.objects.filter(job=self.job).first():
            return {"first_at": set_already.next_at, "every": set_already.every}
        tonight = timezone.localtime().replace(hour=2, minute=0) + timedelta(days=1)
        return {"first_at": tonight, "every": Repetition.Every.WEEK}

    def save(self, form: RepetitionForm) -> str:
        job_control.schedule(self.request.user, self.job, **form.cleaned_data)
        return reverse("core:jobs")


@require_POST
def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    return _acting(request, pk, job_control.cancel)


@require_POST
def rerun(request: HttpRequest, pk: int) -> HttpResponse:
    return _acting(request, pk, job_control.rerun)


@require_POST
def unschedule(request: HttpRequest, pk: int) -> HttpResponse:
    job_control.unschedule(request.user, visible_or_404(request, Job.objects, pk))
    return redirect("core:jobs")


def _acting(request: HttpRequest, pk: int, act: Any) -> HttpResponse:
    job = visible_or_404(request, Job.objects, pk)
    try:
        job = act(request.user, job)
    except Conflict as refusal:
        messages.error(request, refusal.message)
    return redirect(jobs.kinds[job.kind].page, job.pk)
