
  # Yours to change. span is the model in models/span.py.
  example:
    instances: [dense-8, sparse-10, ties-9]
    models: [set, ascent, da, span]
    relaxations: [lp, ip]
    time_limit: 10
