from django.urls import path

from menuplanning.accounts.views import members, tokens

app_name = "members"
urlpatterns = [
    path("members/", members.member_list, name="list"),
    path("members/<int:pk>/role/", members.change_member, {"action": "role"}, name="role"),
    path("members/<int:pk>/remove/", members.change_member, {"action": "remove"}, name="remove"),
    path("members/<int:pk>/reset/", members.change_member, {"action": "reset"}, name="reset"),
    path("members/invitations/<int:pk>/withdraw/", members.withdraw_invitation, name="withdraw_invitation"),
    path("audit/", members.audit_trail, name="audit_trail"),
    path("tokens/", tokens.token_list, name="tokens"),
    path("tokens/<int:pk>/revoke/", tokens.revoke, name="revoke_token"),
]
