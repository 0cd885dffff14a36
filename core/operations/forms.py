from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.translation import gettext_lazy as _

from core import first_start
from core.models import User


class FirstAdministratorForm(BaseUserCreationForm):
    field_order = ["code"]

    code = forms.CharField(
        label=_("Set-up code"),
        help_text=_("It is on the server, in the file setup-code in Caisson's data folder."),
        widget=forms.TextInput({"autocomplete": "off"}),
    )

    class Meta:
        model = User
        fields = ["username"]

    def clean_code(self) -> str:
        first_start.check_code(self.cleaned_data["code"])
        return self.cleaned_data["code"]
