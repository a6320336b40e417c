"""For the serializers of a poll, where making the fields takes longer than filling them."""

from copy import copy
from typing import Any, ClassVar

from rest_framework.fields import Field


# No docstring: the API's schema would show it. Only for answers whose fields are the same in every
# request and hold no child, as a list does, since the copies would share it.
class FixedFields:
    _made: ClassVar[dict[type, dict[str, Field[Any, Any, Any, Any]]]] = {}

    def get_fields(self) -> dict[str, Field[Any, Any, Any, Any]]:
        if (kind := type(self)) not in self._made:
            self._made[kind] = super().get_fields()  # type: ignore[misc]
        return {name: copy(field) for name, field in self._made[kind].items()}
