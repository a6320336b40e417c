"""What one solve of truncated Newton shows, in words and numbers."""

import math
from dataclasses import replace

import numpy as np

from reference.arrays import Vector
from reference.checks.descent.departures import wrong_direction
from reference.checks.places import Place, rows_to, shown, told_apart
from reference.evidence.large_scale.inner import Stray
from reference.evidence.large_scale.lines import ALONG, aimed_path, angle
from reference.evidence.large_scale.solves import Solve
from reference.evidence.trial import Trial
from reference.text import Text, say


def departure(trial: Trial, solve: Solve) -> tuple[Text, Place]:
    # A solve that has gone astray may overflow, and take the next point with it.
    if solve.elsewhere is not None and not (solve.inner.stray and len(solve.products) > 1):
        return _elsewhere(trial, solve, solve.elsewhere)
    text = say("Your code takes a step without a solve of Newton's system.")
    if not solve.products:
        detail = say(
            "at {point} your code asks for no product of the Hessian with a vector other than 0.",
            point=shown(solve.point),
        )
        return text, Place(trial, solve.number, detail, tuple(solve.calls[:1]))
    if len(solve.products) == 1 and solve.inner.stray:
        call, vector, _ = solve.products[0]
        detail = say(
            "at {point} your only product is with {vector}. That is not along the gradient, and no "
            "step of conjugate gradients follows it.",
            point=shown(solve.point),
            vector=shown(vector),
        )
        return text, Place(trial, solve.number, detail, (call,))
    vectors = np.array([each.vector for each in solve.products])
    if len(vectors) >= solve.point.size and (np.count_nonzero(vectors, axis=1) == 1).all():
        text = say("Your code builds the whole Hessian, column by column, as for Newton's method.")
        detail = say(
            "at {point} your code asks for {count} products, each with a vector along one axis.",
            point=shown(solve.point),
            count=len(vectors),
        )
        return text, Place(trial, solve.number, detail, (solve.calls[0],))
    if solve.stuck is not None:
        text = say("Your solve keeps asking along one vector, where conjugate gradients turn.")
        vector = np.asarray(trial.log.calls[solve.stuck].second)
        detail = say(
            "product {number} of the solve at {point}, and those around it, lie along {vector}.",
            number=solve.calls.index(solve.stuck) + 1,
            point=shown(solve.point),
            vector=shown(_unit(vector, vector)),
        )
        return text, Place(trial, solve.number, detail, (solve.stuck,))
    if solve.inner.stray:
        return _stray(trial, solve, solve.inner.stray)
    text = say("Your products are those of conjugate gradients, but your step is not their result.")
    path = aimed_path(trial).first(solve.number)
    due = np.vstack([path.steps[:-1], solve.inner.iterates[-1]])
    place = wrong_direction(trial, path, solve.number, due)
    detail = say("{problem} {advice}", problem=place.detail, advice=_products(solve))
    if (start := solve.inner.iterates[0]).any():
        warm = say(
            "They fit a solve that starts from d = {start}, with the residual −g − Hd.",
            start=shown(start),
        )
        detail = say("{problem} {advice}", problem=detail, advice=warm)
    return text, replace(place, detail=detail)


def residual(trial: Trial, solve: Solve) -> Place:
    share = solve.inner.shares[-1] if math.isnan(solve.share) else solve.share
    detail = say(
        "at {point} the gradient is {length} long, and the solve leaves a residual of {share} "
        "times that. {products}",
        point=shown(solve.point),
        length=shown(np.linalg.norm(solve.gradient), 3),
        share=share,
        products=_products(solve),
    )
    return Place(trial, solve.number, detail, tuple(solve.calls[-1:]))


def curvature(trial: Trial, solve: Solve) -> Place:
    assert solve.inner.bent
    call, vector, image = solve.inner.bent
    detail = say(
        "at {point} the product with p = {vector} gives pᵀHp = {bend}.",
        point=shown(solve.point),
        vector=shown(vector),
        bend=float(vector @ image),
    )
    if later := sum(each > call for each in solve.calls):
        more = say("Further products in this solve: {count}.", count=later)
        detail = say("{problem} {advice}", problem=detail, advice=more)
    after = say("No step follows.")
    if solve.step is not None:
        slope = float(solve.gradient @ solve.step / np.linalg.norm(solve.step))
        after = say("Along the direction that follows, the slope of f is {slope}.", slope=slope)
    return Place(
        trial, solve.number, say("{problem} {advice}", problem=detail, advice=after), (call,)
    )


def _products(solve: Solve) -> Text:
    return say("Products in this solve: {count}.", count=len(solve.calls))


def _elsewhere(trial: Trial, solve: Solve, index: int) -> tuple[Text, Place]:
    call = trial.log.calls[index]
    text = say("Your code asks for hessvec at one point, and for the gradient at another.")
    if np.array_equal(np.asarray(call.second), solve.point):
        text = say("Your code passes the point to hessvec second, where the vector belongs.")
    own, point = told_apart(call.point, solve.point)
    detail = say(
        "the gradient is that at {point}, and the first argument of hessvec is {own}.",
        point=point,
        own=own,
    )
    return text, Place(trial, solve.number, detail, (index,))


def _stray(trial: Trial, solve: Solve, stray: Stray) -> tuple[Text, Place]:
    number = solve.calls.index(stray.product.call) + 1
    vector, due = _unit(stray.product.vector, stray.due), _unit(stray.due, stray.due)
    own, right = told_apart(vector, due)
    text = say("The vectors in your solve leave those of conjugate gradients.")
    detail = say(
        "product {number} of the solve at {point} is with a vector along {own}. After your "
        "earlier products the method's lies along {right}.",
        number=number,
        point=shown(solve.point),
        own=own,
        right=right,
    )
    # In the plane the residual and the last direction make up any vector.
    if stray.last is not None and vector.size > 2 and np.isfinite([vector, due]).all():
        basis = np.array([stray.residual, stray.last]).T
        weights, usual = np.linalg.lstsq(basis, np.array([vector, stray.due]).T)[0].T
        if angle(vector, basis @ weights) <= ALONG:
            beta = say(
                "Beside the method's residual, yours holds {own} times the last direction, and the "
                "method's {right}. The new residual and its coefficient both decide that number.",
                own=round(float(weights[1] / weights[0]), 9) + 0.0,
                right=float(usual[1]),
            )
            detail = say("{problem} {advice}", problem=detail, advice=beta)
    earlier = [_unit(each, each) for _, each in solve.inner.followed]
    rows = rows_to(len(earlier) + 1, [*earlier, vector], [*earlier, due])
    quantity = say("Direction in the solve")
    return text, Place(trial, solve.number, detail, (stray.product.call,), quantity, rows)


def _unit(vector: Vector, beside: Vector) -> Vector:
    """A solve may be for −d, so the sense of a vector says nothing."""
    return np.asarray(vector / np.linalg.norm(vector) * (-1 if vector @ beside < 0 else 1))
