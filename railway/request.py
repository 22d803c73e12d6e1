"""What a client sends. Times and durations are held as seconds."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PrivateAttr

from railway.values import HORIZON, clock, parse_duration, parse_time

Time = Annotated[int, BeforeValidator(parse_time), PlainSerializer(clock)]
Duration = Annotated[int, Field(ge=0, le=HORIZON), BeforeValidator(parse_duration)]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", serialize_by_alias=True)


class Location(Model):
    id: str
    name: str | None = None
    kind: Literal["station", "halt", "junction"] = "station"
    km: float | None = None
    lat: float | None = None
    lon: float | None = None
    tracks: int = 2


class ByDirection(Model):
    down: Duration
    up: Duration


class Section(Model):
    from_: str = Field(alias="from")
    to: str
    tracks: Literal[1, 2] = 1
    headway: Duration | None = None
    absolute_block: bool = False
    running_times: dict[str, Duration | ByDirection] = {}


class Line(Model):
    name: str | None = None
    locations: list[Location]
    sections: list[Section] = []


class TrainType(Model):
    id: str
    speed_kmh: float | None = None
    reception: Duration | None = None
    expedition: Duration | None = None


class Window(Model):
    earliest: Time
    latest: Time


class TrainSet(Model):
    id: str
    type: str
    from_: str = Field(alias="from")
    to: str
    count: int = 1
    departure: Time | Window
    frequency: Duration | None = None
    allowed_delay: Duration = 0
    frequency_at: Literal["every_location", "origin"] = "every_location"
    stops: dict[str, Duration] = {}
    max_wait: Duration | None = None
    max_total_wait: Duration = 3600
    not_before: dict[str, Time] = {}
    arrive_by: Time | None = None
    weight: int = 1


class FixedCall(Model):
    location: str
    arrival: Time | None = None
    departure: Time | None = None


class FixedTrain(Model):
    id: str
    type: str | None = None
    times: list[FixedCall]


class Closure(Model):
    start: Time
    end: Time
    from_: str | None = Field(None, alias="from")
    to: str | None = None
    at: str | None = None
    tracks: int = 0


class Link(Model):
    kind: Literal["turnaround", "connection"]
    arriving: str
    departing: str
    at: str | None = None
    min: Duration = 0
    max: Duration | None = None
    offset: int = 0


class Rules(Model):
    headway: Duration = 120
    reception: Duration = 60
    expedition: Duration = 30
    clearance: Duration = 30
    resolution: Duration = 1


class Options(Model):
    search: Literal["schtrains", "bls"] = "schtrains"
    filter: str = "2-c3opl"
    objective: Literal["journey_time", "delay"] = "journey_time"
    improve: bool = True
    time_limit: float = 10
    seed: int = 0
    threads: int = 1


class Request(Model):
    name: str | None = None
    line: Line
    train_types: list[TrainType] = []
    train_sets: list[TrainSet] = []
    fixed_trains: list[FixedTrain] = []
    closures: list[Closure] = []
    links: list[Link] = []
    rules: Rules = Rules()
    options: Options = Options()

    _sent: dict[str, Any] | None = PrivateAttr(None)

    @property
    def sent(self) -> dict[str, Any]:
        """The JSON as it was sent, which a report's pointers and patches refer to."""
        return self._sent or self.model_dump(mode="json", exclude_unset=True)
