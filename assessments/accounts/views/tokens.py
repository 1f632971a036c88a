from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from assessments.accounts.forms import TokenForm
from assessments.models import Token
from assessments.web.access import user_of
from assessments.web.pages import posted


@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        # Shown in this answer alone: a redirect would have to store it.
        form, secret = TokenForm(), Token.issue(user_of(request), form.cleaned_data["name"])
    context = {"form": form, "secret": secret, "tokens": Token.objects.filter(user=request.user.pk)}
    return render(request, "registration/tokens.html", context)


@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=token_id, user=request.user.pk)
    token.delete()
    messages.success(request, f"“{token.name}” no longer works.")
    return redirect("tokens")
