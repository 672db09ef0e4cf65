"""Settings, from `WAITORGO_*` environment variables."""

import re
from pathlib import Path

from pydantic import Field, HttpUrl, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from app.errors import RefusalError
from app.intake.bodies import read
from app.intake.defaults import Defaults
from simulator.report.maps import Tiles
from solver.schema import DEFAULT_POLICY, Calibration, PolicyName

_TILES_HOST = re.compile(r"https?://([\w-]*{s}[\w-]*\.)?[\w.-]+(:\d+)?/", re.ASCII)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WAITORGO_", env_ignore_empty=True, allow_inf_nan=False)

    default_policy: PolicyName = DEFAULT_POLICY
    calibration: Path | None = None
    api_keys: SecretStr = SecretStr("")
    workers: int = Field(1, ge=1, le=256)
    worker_memory_mb: int = Field(3072, ge=256)
    queue_size: int = Field(64, ge=0)
    queue_seconds: float = Field(10, gt=0)
    replay_seconds: float = Field(600, gt=0)
    stall_seconds: float = Field(20, gt=0)
    osrm_url: HttpUrl | None = None
    osrm_timeout_seconds: float = Field(10, gt=0)
    geocoder: str | None = None
    geocoder_url: HttpUrl | None = None
    geocoder_key: SecretStr = SecretStr("")
    geocoder_rate: float | None = Field(None, gt=0)
    geocoder_timeout_seconds: float = Field(10, gt=0)
    tiles_url: str | None = None
    tiles_credit: str = "© OpenStreetMap contributors"
    data_dir: Path | None = None

    @field_validator("tiles_url")
    @classmethod
    def _is_a_template(cls, url: str | None) -> str | None:
        if url is None:
            return None
        names = set(re.findall("{(.*?)}", url.replace("{-y}", "{y}")))
        if not _TILES_HOST.match(url) or names - {"s", "r"} != {"z", "x", "y"}:
            raise ValueError("must be a template such as https://host/{z}/{x}/{y}.png")
        return url

    @property
    def tiles(self) -> Tiles | None:
        return Tiles(url=self.tiles_url, credit=self.tiles_credit) if self.tiles_url else None

    @property
    def services(self) -> tuple[str, ...]:
        """Those that a page may ask for."""
        return ("geocoder",) * bool(self.geocoder) + ("roads",) * bool(self.osrm_url)

    def defaults(self, calibration: Path | None = None) -> Defaults:
        """`calibration` is a file to read in place of the default one."""
        path, name = (
            calibration or self.calibration,
            "--calibration" if calibration else "WAITORGO_CALIBRATION",
        )
        try:
            return Defaults(self.default_policy, read(Calibration, path.read_bytes()) if path else None)
        except OSError as error:
            raise ValueError(f"{name}: {error}") from None
        except RefusalError as error:
            raise ValueError(
                f"{name}: {path} is damaged, or is no calibration: {error.errors[0].message}"
            ) from None

    @property
    def keys(self) -> list[bytes]:
        """Only the service needs them, so only it refuses a list that would leave it open by mistake."""
        listed = self.api_keys.get_secret_value()
        keys = [key.strip().encode() for key in listed.split(",") if key.strip()]
        if listed and not keys:
            raise ValueError(
                "WAITORGO_API_KEYS is set but holds no key; give one, or unset it to ask for none"
            )
        return keys


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (f"WAITORGO_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors())
        raise ValueError("\n".join(faults)) from None
