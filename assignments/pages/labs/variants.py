"""The pages that set a lab's variants, and show staff one variant's right answers."""

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from assignments.accounts.models import User
from assignments.labs.answers import right_answers
from assignments.labs.variants import change_variants
from assignments.labs.vetting import refusal_as_error
from assignments.pages.access import signed_in
from assignments.pages.labs.forms import FormulaForm, ListForm
from assignments.pages.labs.frame import staff_lab
from assignments.pages.publishing import frame
from assignments.pages.regrading.responses import telling_refusals


@require_http_methods(["GET", "HEAD", "POST"])
@signed_in
def edit(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    now = lab.variants
    if "remove" in request.POST:
        with telling_refusals(request):
            frame.announce(request, _("The variants are saved."), change_variants(user, lab, None))
        return redirect("lab-variants", pk)
    way = request.GET.get("as") or ("formula" if now and now.formula else "list")
    form, offer = (FormulaForm if way == "formula" else ListForm)(frame.posted(request), now), {}
    if form.is_valid():
        try:
            with refusal_as_error("variants"):
                given = form.variants()
            warnings = change_variants(
                user, lab, given, raise_limits="raise_limits" in request.POST
            )
        except ValidationError as error:
            frame.show_refusal(form, error)
            offer = frame.offer_in(error)
        else:
            frame.announce(request, _("The variants are saved."), warnings)
            return redirect("lab-variants", pk)
    context = {"form": form, "variants": now.resolved() if now else [], **offer}
    return frame.render_tab(request, user, lab.assignment, "labs/variants", **context)


@require_safe
@signed_in
def answers(request: HttpRequest, user: User, pk: int, number: int) -> HttpResponse:
    lab = staff_lab(request, user, pk)
    if number > lab.variant_count or not (variant := lab.variant(number)):
        raise Http404
    context = {"variant": variant, "answers": right_answers(user, lab, variant)}
    return frame.render_tab(request, user, lab.assignment, "labs/answers", **context)
