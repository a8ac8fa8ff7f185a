from django.contrib.sessions.management.commands import clearsessions


class Command(clearsessions.Command):
    """Django's own is not found, because sessions are kept by the accounts app and its sessions app is left out."""

    help = "Drop the sessions that have expired."
