# Any key at this level can be set on the command line, for example
#   snakemake --cores 8 --config experiment=comparable time_limit=10 models=set,da relaxations=ip
# A setting of an experiment (listed under `experiments`) given at this level overrides it.
# That replaces the experiment's tables and figures, unless you add report_as=NAME.

# Which of the experiments below to run.
experiment: example

# A folder with copies of the public benchmark files, as SUITE/NAME.sop or NAME.sop. Each is checked
# against the catalog. Files that it lacks, or all if it does not exist, go into downloads/.
# null stands for the environment variable PCARB_PUBLIC, if that is set.
public_folder: null

# true solves nothing, and reports the runs done so far under the name EXPERIMENT-partial.
partial: false

# true also uses the records that other code made for the same instance, model and settings, such
# as those from before an upgrade of pcarb. The reports list them.
keep_older_runs: false

# Models under labels of their own, to list in `models`. Only `model` is required. A variant with
# a `seed` runs with that seed alone. `start` names a heuristic that runs first and hands over its
# tree. It gets at most `start_share` of the time limit, by default 0.1, and its time counts.
# With a `sweep`, such as {options: {patience: [2, 8]}}, it stands for a variant for each combination.
variants:
  set-seed-1: {model: set, seed: 1}
  set-no-presolve: {model: set, plain_scip: true, scip_parameters: {presolving/maxrounds: 0}}
  da-plain: {model: da, plain_scip: true}
  anneal-quick: {model: anneal, options: {patience: 2}}
  da-warm: {model: da, start: anneal-quick}

# An experiment runs each of its instances with each of its models at each of its levels.
#   instances               Files in any format, folders or globs; names from instances/demo/; names or
#                           patterns of public ones (ESC07, R.200.*); or the sets demo, public,
#                           comparable, tsplib, soplib and compilers; or a generator with lists of
#                           arguments, such as {generate: random, size: [8, 16], seed: [0, 1]}.
#   pcmca_instances         Those of them that the PCMCA models run on. Default: all.
#   waiting_time_instances  Likewise for the PCMCA-WT models.
#   models                  Names from `pcarb models`: built in, in models/, or labels from above.
#   relaxations             Any of lp, root and ip. A model skips a level it lacks. Default: [ip].
#   time_limit              Seconds for each solve. Default: 60.
#   memory_limit            Megabytes for each solve. Default: 4000.
#   gap                     A run at the level ip stops at this gap, such as 0.01. Default: 0.
#   threads                 Cores for each solve that can use them, or all of --cores. Default: 1.
#   plain_scip              true runs the formulations without the help of pcarb's engine, unless
#                           a variant says otherwise. Default: false.
#   seeds                   The solvers' seeds; every run is made with each. Default: [0].
#   seed                    In place of `seeds`, for just one.
#   baseline                The model that the others are compared with, or one for each problem.
#                           Default: each problem's first.
#   columns                 What the tables by instance print: any of size, density, optimum, bound,
#                           tree, gap, nodes, cuts, time, memory, integral and first_tree.
#                           statistics.NAME adds a run's figure of that name, also to the summary.
#                           Default: as in the paper.
#   group_by                Swept or generated values, size or density. Each gets a summary by
#                           group and a plot. Default: none.
#   report                  For a paper: `names`, `latex_names` and `order` of the models, `captions` by
#                           table, `figure_width` and `table_width` in inches, and `booktabs: true`.
#                           An experiment's own adds to one at the top level.
#   certificates            true follows each integer run with a checked proof of its bound, which has
#                           the same time limit again. See docs/certificates.md. Default: false.
#   undirected              true lets every arc go both ways. Default: false.
#   root                    The name of each network's root, or a list of sources. Default: the file's.
#   cost_column             The column of the tables that has the costs. Default: found by its name.
#   from_column, to_column  Likewise, the columns that have the arcs' ends.
#   ignore_columns          Columns to read the tables without. Default: none.
#   where                   Only rows with these values, as in {in_service: true}. Default: all.
#   precedences             The file that has them, in which {name} stands for the network's name,
#                           as in "nets/{name}.pairs.csv". Default: the table beside each network.
#   vertices                Likewise, the table of sites.
#   vertex_column           The column there that has their names. Default: the one that matches.
#   priority_column         The one by which a lower number precedes every higher one. Default: none.
#   serve_column            The one that says yes for those that a tree must have. Default: all.
#   reachable_only          true leaves out what no path reaches. Default: false.
#   tolerance, crs, layer   For lines on a map, as docs/formats.md has them.
#   convention              How SOP files are read: as-written or benchmark. Default: as-written.
#   cost_seed               The seed of the root costs that `benchmark` draws. Default: 0.
experiments:
  # Instances of our own, at the sizes where each problem starts to be hard. Needs no network.
  demo:
    instances:
      - &complete {generate: random, size: [50, 60, 70], precedence_density: [0.3, 0.5]}
      - &towns {generate: town, size: [80, 120], precedences: 25}
      - &grids {generate: grid, size: [60, 80], precedences: 20}
      - &small {generate: random, size: [10, 12], precedence_density: [0.2, 0.35, 0.5]}
    pcmca_instances: [*complete, *towns, *grids]
    waiting_time_instances: [*small]
    models: [path, set, ascent, mcf, da, aac, cycle]
    relaxations: [lp, root, ip]
    time_limit: 2
    baseline: [set, da]

  # The 24 public files that are the very instances of the paper.
  comparable:
    instances: [comparable]
    models: [path, set, mcf, da, aac]
    relaxations: [lp, root, ip]
    baseline: [set, da]
    convention: benchmark

  # On the same files, what the cycle cuts and path cuts add to the paper's da.
  cuts:
    instances: [comparable]
    models: [da, da_cuts]
    relaxations: [root, ip]
    convention: benchmark

  # The paper's full grid, with its hour and its 8 GB.
  paper: &paper
    instances: [public]
    waiting_time_instances: [tsplib, compilers]
    models: [path, set, mcf, da, aac]
    relaxations: [lp, root, ip]
    time_limit: 3600
    memory_limit: 8000
    baseline: [set, da]
    convention: benchmark

  # The same grid with our two methods added, at a limit that suits a laptop.
  paper-short:
    <<: *paper
    models: [path, set, ascent, mcf, da, aac, cycle]
    time_limit: 5

  # The formulations of paper-short without the engine's help, which cannot change a value at `lp`.
  paper-plain:
    <<: *paper
    relaxations: [root, ip]
    time_limit: 5
    plain_scip: true

  # Every public file of at most 60 vertices, at a limit that decides more of the paper's claims.
  paper-small:
    <<: *paper
    instances: [
      ESC07, ESC11, ESC12, ESC25, ESC47, br17.*, ft53.*, p43.*, prob.42, rbg048a, rbg050c, ry48p.*,
      jpeg.1483.25, jpeg.3740.15, jpeg.4154.36, jpeg.4753.54, typeset.10835.26, typeset.12395.43,
      typeset.15087.23, typeset.15577.36, typeset.1723.25, typeset.4597.45, typeset.5797.33,
    ]
    models: [path, set, ascent, mcf, da, aac, cycle]
    time_limit: 30

  # The files that the paper's claims about extreme sizes and densities speak of.
  paper-extremes:
    <<: *paper
    instances: [
      R.600.*, R.700.*, rbg109a, rbg150a, rbg174a, rbg253a, rbg323a, rbg341a, gsm.153.124,
      gsm.444.350, susan.*, typeset.19972.246, typeset.4391.240, typeset.4724.433, typeset.5881.246,
    ]
    models: [path, set, da, aac]
    relaxations: [ip]
    time_limit: 60

  # Yours to change. span is the model in models/span.py.
  example:
    instances: [valley.json, wells.json]
    waiting_time_instances: [valley.json]
    models: [set, ascent, da_cuts, span]
    certificates: true
    columns: [gap, statistics.spans]
    time_limit: 10
