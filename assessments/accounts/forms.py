from collections.abc import Iterator

from django import forms
from django.contrib.auth.forms import PasswordResetForm, UserCreationForm, UsernameField
from django.contrib.auth.models import User
from django.core.cache import cache

from assessments.accounts.sign_on.identities import is_connected
from assessments.models import Role
from assessments.web.fields import NameField

_USERNAME = "Used to sign in. Letters, digits and @ . + - _ only."
SECONDS_BETWEEN_RESETS = 300


class FirstAdministratorForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email"]
        field_classes = {"username": UsernameField}
        help_texts = {"username": _USERNAME, "email": "For news of reassessments, and to reset your password."}


class FirstAdministratorWithoutPassword(forms.ModelForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email"]
        field_classes = {"username": UsernameField}
        help_texts = {"username": "Letters, digits and @ . + - _ only.", "email": "For news of reassessments."}

    def save(self, commit: bool = True) -> User:
        self.instance.set_unusable_password()
        return super().save(commit)


class DetailsForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "email"]
        help_texts = {"email": "For news of reassessments, and to reset your password. Leave it blank for no mail."}


class InvitationForm(forms.ModelForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "email", "is_superuser"]
        field_classes = {"username": UsernameField}  # which measures it once normalised
        labels = {"is_superuser": "Administrator"}
        help_texts = {"username": _USERNAME, "is_superuser": "Invites people and edits the catalogues."}

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exists():
            raise forms.ValidationError("That username is taken.")
        return name


class MemberInvitationForm(InvitationForm):
    """For someone who joins an assessment as they get their account."""

    role = forms.ChoiceField(choices=[("", "Choose a role"), *Role.choices])
    field_order = ["username", "role"]


class ResetForm(PasswordResetForm):
    def get_users(self, email: str) -> Iterator[User]:
        """Django's own leaves out everyone without a password, and so those who were invited."""
        for user in User.objects.filter(email__iexact=email, is_active=True):
            # Someone who comes only by single sign-on must not gain a way round it.
            is_invited = user.last_login is None and not is_connected(user)
            if not (user.has_usable_password() or is_invited):
                continue
            # A stranger cannot flood someone's mailbox.
            if cache.add(f"reset:{user.pk}", True, SECONDS_BETWEEN_RESETS):
                yield user


class TokenForm(forms.Form):
    name = NameField(100, label="What it is for", help_text="Such as “R on my laptop”.")
