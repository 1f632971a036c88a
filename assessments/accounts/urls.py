from django.contrib.auth import views as auth
from django.urls import include, path

from assessments.accounts.views import people, sign_in, tokens

of_account = [
    path("login/", auth.LoginView.as_view(), name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("details/", people.details, name="account-details"),
    path("password/", sign_in.PasswordChange.as_view(), name="password-change"),
    path("reset/", sign_in.PasswordReset.as_view(), name="password-reset"),
    path("reset/<uidb64>/<token>/", sign_in.PasswordChoice.as_view(), name="password_reset_confirm"),
    path("tokens/", tokens.tokens, name="tokens"),
    path("tokens/<int:token_id>/revoke/", tokens.revoke, name="token-revoke"),
]
urlpatterns = [
    path("accounts/", include(of_account)),
    path("welcome/<str:token>/", sign_in.welcome, name="welcome"),
    path("people/", people.people, name="people"),
    path("people/<int:user_id>/invite/", people.invite_again, name="invite-again"),
]
