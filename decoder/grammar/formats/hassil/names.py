"""The declared categories that hold what a home adds to Home Assistant's sentences."""

from typing import NamedTuple

NAME = "name"  # of the entities whose domain has no category of its own
AREA = "area"
FLOOR = "floor"
TRIGGER = "trigger"  # whole sentences that the home's automations wait for

_OTHER_DOMAINS = "other"


class Kind(NamedTuple):
    """Entities that the sentences can tell from others. Empty stands for all that none names."""

    domain: str = ""
    device_class: str = ""

    @classmethod
    def of_category(cls, category: str) -> "Kind":
        domain, _, device_class = category.partition(".")[2].partition(".")
        return cls("" if domain == _OTHER_DOMAINS else domain, device_class)

    @property
    def category(self) -> str:
        """Such as `name.cover` or `name.cover.garage`."""
        if self.device_class:
            return f"{NAME}.{self.domain or _OTHER_DOMAINS}.{self.device_class}"
        return f"{NAME}.{self.domain}" if self.domain else NAME

    @property
    def context(self) -> dict[str, str]:
        """This is the context that Home Assistant gives to hassil."""
        return self._asdict() if self.device_class else {"domain": self.domain}
