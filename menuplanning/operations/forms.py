from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.utils.translation import gettext_lazy as _

from menuplanning.hotels.models import Hotel, time_zone_names

SETTINGS = ["name", "currency", "time_zone", "locale", "allergen_list", "paper"]


class HotelSettingsForm(forms.ModelForm[Hotel]):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), initial="Europe/Athens", choices=lambda: [(name, name) for name in time_zone_names()]
    )

    class Meta:
        model = Hotel
        fields = SETTINGS
        help_texts = {"currency": _("A code such as EUR. Changing it converts no prices.")}


class NewHotelForm(HotelSettingsForm):
    manager = forms.CharField(
        label=_("Username"),
        max_length=150,
        validators=[User.username_validator],
        help_text=_("A new account, or one that exists."),
    )
    manager_email = forms.EmailField(label=_("E-mail"), required=False)
    manager_password = forms.CharField(
        label=_("Password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text=_("Only for a new account."),
    )

    def clean(self) -> dict[str, Any]:
        super().clean()
        name, password = self.cleaned_data.get("manager"), self.cleaned_data.get("manager_password")
        if name and User.objects.filter(username=name).exists():
            if password:
                self.add_error("manager", _("This account exists. Leave the password blank to make it the manager."))
        elif name and not password:
            self.add_error("manager_password", _("No account has this username, so the new one needs a password."))
        elif name and password:
            try:
                validate_password(password, User(username=name))
            except forms.ValidationError as error:
                self.add_error("manager_password", error)
        return self.cleaned_data

    def save_manager(self) -> User:
        data = self.cleaned_data
        return User.objects.filter(username=data["manager"]).first() or User.objects.create_user(
            data["manager"], data["manager_email"], data["manager_password"]
        )
