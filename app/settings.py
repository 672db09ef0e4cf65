"""Settings, from `WAITORGO_*` environment variables."""

from pydantic import Field, HttpUrl, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from solver.schema import DEFAULT_POLICY, PolicyName


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="WAITORGO_", env_ignore_empty=True, allow_inf_nan=False)

    default_policy: PolicyName = DEFAULT_POLICY
    api_keys: SecretStr = SecretStr("")
    workers: int = Field(1, ge=1, le=256)
    queue_size: int = Field(64, ge=0)
    queue_seconds: float = Field(10, gt=0)
    replay_seconds: float = Field(600, gt=0)
    osrm_url: HttpUrl | None = None
    osrm_timeout_seconds: float = Field(10, gt=0)

    @property
    def keys(self) -> list[bytes]:
        return [key.strip().encode() for key in self.api_keys.get_secret_value().split(",") if key.strip()]


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        faults = (f"WAITORGO_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors())
        raise ValueError("\n".join(faults)) from None
