"""What to say when the system refuses memory."""

import resource


def address_space_limit() -> str | None:
    """The `ulimit -v` that is in force, in words."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return None
    return f"ulimit -v allows {limit / 2**20:,.0f} MB of address space"


def out_of_memory() -> str:
    limit = address_space_limit()
    return f"out of memory: {limit}" if limit else "out of memory"
