"""The optional second step of logging in: a code from an authenticator app, or a recovery code."""

from django.contrib.auth.models import User
from django.db import transaction
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

RECOVERY_CODES = 8


def is_on(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user, confirmed=True).exists())


def pending_device(user: User) -> TOTPDevice:
    return TOTPDevice.objects.filter(user=user, confirmed=False).first() or TOTPDevice.objects.create(
        user=user, confirmed=False, name="Authenticator app"
    )


@transaction.atomic
def turn_on(device: TOTPDevice) -> list[str]:
    """Return the recovery codes, each good for one login."""
    device.confirmed = True
    device.save()
    recovery = StaticDevice.objects.create(user=device.user, name="Recovery codes")
    return [recovery.token_set.create(token=StaticToken.random_token()).token for _ in range(RECOVERY_CODES)]


def turn_off(user: User) -> None:
    for model in (TOTPDevice, StaticDevice):
        model.objects.filter(user=user).delete()


@transaction.atomic
def accepts(user: User, code: str) -> bool:
    """Each wrong code doubles the wait before the next is looked at."""
    code = "".join(code.split()).lower()
    model = TOTPDevice if code.isdigit() and len(code) == 6 else StaticDevice
    return any(
        device.verify_token(code) for device in model.objects.select_for_update().filter(user=user, confirmed=True)
    )
