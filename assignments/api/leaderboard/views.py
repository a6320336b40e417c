from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request
from rest_framework.response import Response

from assignments.api.base import PeopleView
from assignments.api.leaderboard.serializers import (
    FinalSerializer,
    LeaderboardOptions,
    LeaderboardSerializer,
)
from assignments.api.pagination import Pagination
from assignments.leaderboard.finals import start_final
from assignments.leaderboard.profiles import steps_of
from assignments.leaderboard.ranking import Board, Row, Stage, board_for, with_students
from assignments.publishing.permissions import visible_assignments

OF_THE_BOARD = (
    "stage",
    "provisional",
    "final",
    "final_due_at",
    "entrants",
    "waiting",
    "outdated",
    "redrawn",
)


class Leaderboard(PeopleView):
    @extend_schema(parameters=[LeaderboardOptions], responses=LeaderboardSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """A contest's ranking under pseudonyms, with the baselines as rows. Staff get names."""
        contest = get_object_or_404(visible_assignments(self.user).contests(), pk=pk)
        options = LeaderboardOptions(data=request.query_params)
        options.is_valid(raise_exception=True)
        stage = options.validated_data.get("stage")
        board, pages = board_for(self.user, contest, stage and Stage(stage)), Pagination()
        rows: list[Row] = pages.paginate_queryset(board.rows, request) or []  # type: ignore[arg-type]
        answer = {name: getattr(board, name) for name in OF_THE_BOARD} | {
            "budget": board.rules.budget,
            "most_digits": board.rules.digits,
            "problems": board.rules.hidden_count,
            "own": board.own,
            "profiles": _profiles(board),
            **pages.get_paginated_response(with_students(rows)).data,
        }
        return Response(LeaderboardSerializer(answer).data)


class StartFinal(PeopleView):
    @extend_schema(request=None, responses={201: FinalSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Close a contest and hold its final now, or repeat it on new problems. For instructors."""
        contest = get_object_or_404(visible_assignments(self.user).contests(), pk=pk)
        final = start_final(self.user, contest)
        return Response(FinalSerializer(final).data, status=status.HTTP_201_CREATED)


def _profiles(board: Board) -> list[dict[str, Any]]:
    return [
        vars(row) | {"digits": each.digits, "steps": steps_of(each, board.rules.hidden_count)}
        for row, profiles in board.curves
        for each in profiles
    ]
