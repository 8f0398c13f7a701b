"""What a file of corrections may say. It stands apart, so that pydantic loads only for one."""

from typing import Annotated

from pydantic import Field

from .schemas import NotNegative, Schema


class _Correction(Schema):
    kind: str
    start_s: NotNegative | None = None
    end_s: NotNegative | None = None
    channel: str | None = None
    rpe: NotNegative | None = None


class CorrectionsFile(Schema):
    sha256: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
    corrections: list[_Correction]
