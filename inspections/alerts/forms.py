from django import forms
from django.utils.translation import gettext_lazy as _

LONGEST_NOTE = 2000


class AcknowledgeForm(forms.Form):
    note = forms.CharField(
        label=_("What is being done (optional)"),
        required=False,
        max_length=LONGEST_NOTE,
        widget=forms.Textarea({"rows": 3}),
    )
