"""The declared categories that hold the names of a home."""

NAME = "name"  # of the entities whose domain has no category of its own
AREA = "area"
FLOOR = "floor"


def category_of_domain(domain: str) -> str:
    return f"{NAME}.{domain}"
