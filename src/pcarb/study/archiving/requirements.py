"""The packages that a study needs, each at the version that is installed."""

from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, distribution, packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from pcarb.study.jobs.fingerprint import imported_libraries
from pcarb.version import __version__


def requirements_text(model_files: Iterable[Path], more: Iterable[str] = ()) -> str:
    """pcarb, what the models import, `more`, and all that those require. It has no addresses."""
    files, owners = list(model_files), packages_distributions()
    # A model that is installed is in a package of its own.
    installed = {
        f.relative_to(p).parts[0].removesuffix(".py")
        for f in files
        for p in f.parents
        if p.name.endswith("-packages")
    }
    named = [
        own for module in imported_libraries(files) | installed for own in owners.get(module, ())
    ]
    waiting, seen, pins = [Requirement(name) for name in ("pcarb", *named, *more)], set(), {}
    for wanted in waiting:
        for extra in ("", *wanted.extras):
            if (key := (canonicalize_name(wanted.name), extra)) in seen:
                continue
            seen.add(key)
            with suppress(PackageNotFoundError):
                found = distribution(wanted.name)
                pins[str(key[0])] = found.version
                needs = map(Requirement, found.requires or ())
                waiting += [
                    own for own in needs if not own.marker or own.marker.evaluate({"extra": extra})
                ]
    return "".join(
        f"{name}=={version}\n" for name, version in sorted((pins | {"pcarb": __version__}).items())
    )
