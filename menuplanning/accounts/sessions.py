from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends import db

from menuplanning.accounts.models import Session


class SessionStore(db.SessionStore):
    @classmethod
    def get_model_class(cls) -> type[Session]:
        return Session

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        session: Any = super().create_model_instance(data)
        session.account_id = data.get(SESSION_KEY)
        return session


def end_sessions(user_id: int, *, keep: str | None = None) -> None:
    Session.objects.filter(account_id=user_id).exclude(session_key=keep).delete()
