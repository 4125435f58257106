# Snakemake wants each rule to name an environment. The rules need nothing from it: they call the
# Python that runs Snakemake, in which pip has installed pcarb and its dependencies.
channels: [conda-forge]
dependencies: [coreutils]
