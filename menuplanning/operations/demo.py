"""Two hotels to try the product with. Each step is skipped if done, so an interrupted demo can be made again."""

import datetime
import secrets
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction

from foods.models import Dish
from foods.starter.loading import load_starter_catalogue
from menuplanning.accounts.members import add_member
from menuplanning.accounts.models import ApiToken
from menuplanning.accounts.tokens import issue_token
from menuplanning.hotels.models import Hotel
from menuplanning.hotels.roles import Role
from menuplanning.hotels.tenancy import hotel_scope
from optimisation.planning.business.assumptions import set_terms
from optimisation.planning.runs import MOST_SECONDS, plan_now
from optimisation.planning.setup import Answers, set_up
from optimisation.publishing.actions import publish
from optimisation.publishing.models import Board
from optimisation.publishing.schedule import published_until
from optimisation.targets.models import Targets
from optimisation.targets.service import Style

# Each hotel's name, and that of the targets which its answers give it.
HOTELS = {
    "demo-olive": ("Olive Grove Retreat", "Half board, choice menu"),
    "demo-harbour": ("Harbour View Hotel", "Half board, buffet"),
}
# The boards that each sells, how it serves dinner, and its budget.
ANSWERS = {
    "demo-olive": (["BB", "HB"], Style.CHOICE, Decimal(8)),
    "demo-harbour": (["BB", "HB"], Style.BUFFET, Decimal(9)),
}
ADMIN = "demo-admin"
# Made up: guests, and what each pays for a day's food.
BOARDS = {"BB": (40, 7), "HB": (50, 17), "FB": (20, 25), "AI": (10, 30)}
FIXED_COSTS = (Decimal(900), Decimal(1050))
TOKEN_NAME = "Demo"


@dataclass(frozen=True)
class Login:
    username: str
    password: str
    role: str
    hotel: str | None = None
    token: str | None = None


def make_demo(seconds: float, say: Callable[[str], None]) -> list[Login]:
    """Passwords and tokens are new each time."""
    hotels = []
    for slug, (name, preset) in HOTELS.items():
        hotel, _made = Hotel.objects.get_or_create(slug=slug, defaults={"name": name})
        with hotel_scope(hotel):
            if not Dish.objects.exists():
                load_starter_catalogue(hotel, whole=True)
            if published_until() is None:
                targets = Targets.objects.filter(name=preset).first() or _answer(*ANSWERS[slug])
                say(f"Planning {targets.weeks} weeks for {hotel}...")
                _plan_and_publish(hotel, targets, seconds)
        hotels.append(hotel)
    with transaction.atomic():
        return [_admin_login(), *(_member_login(hotel, role) for hotel in hotels for role in reversed(Role))]


@transaction.atomic
def _answer(sold: list[str], dinner: Style, budget: Decimal) -> Targets:
    """The set-menu targets stay beside the new ones, to be tried from the Plan page."""
    boards = {board: BOARDS[board.code] for board in Board.objects.filter(code__in=sold)}
    guests = {board: guests for board, (guests, _revenue) in boards.items()}
    set_terms(
        usual_guests=guests,
        revenues={board: (Decimal(revenue), None) for board, (_guests, revenue) in boards.items()},
        fixed_costs=FIXED_COSTS,
    )
    return set_up(Answers(guests, {"dinner": dinner}, budget), by=None, archive_presets=False)


def _plan_and_publish(hotel: Hotel, targets: Targets, seconds: float) -> None:
    today = hotel.today()
    # A slow or busy machine gets a second, longer try.
    for allowed in (seconds, min(5 * seconds, MOST_SECONDS)):
        run = plan_now(targets, today - datetime.timedelta(today.weekday()), seconds=allowed)
        if run.menu is not None:
            publish(run.menu, by=None)
            return
    raise ValidationError(f"No menu was found for {hotel} in {allowed:g} seconds. Try a higher --seconds.")


def _admin_login() -> Login:
    user, made = User.objects.get_or_create(username=ADMIN, defaults={"is_superuser": True, "is_staff": True})
    _refuse_unless(made or user.is_superuser, user)
    return Login(ADMIN, _new_password(user), "admin")


def _member_login(hotel: Hotel, role: Role) -> Login:
    user, made = User.objects.get_or_create(username=f"{hotel.slug}-{role}")
    with hotel_scope(hotel):
        if made:
            add_member(user, role, by=None)
        _refuse_unless(hotel.role_of(user) == role, user)
        ApiToken.objects.filter(user=user, name=TOKEN_NAME).delete()
        return Login(user.username, _new_password(user), role.value, hotel.slug, issue_token(user, TOKEN_NAME))


def _refuse_unless(is_the_demos: bool, user: User) -> None:
    if not is_the_demos:
        raise ValidationError(f"The account {user} exists and is not the demo's. Rename or delete it first.")


def _new_password(user: User) -> str:
    password = secrets.token_urlsafe(12)
    user.set_password(password)
    user.save(update_fields=["password"])
    return password
